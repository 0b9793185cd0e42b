"""The `[sources.<table>]` settings: where a table comes from and how to read it."""

from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from haulplan.settings import Section, variable_name

Cell = str | bool | int | float


class ReadingSettings(Section):
    """What `[sources.all]` may set for every table."""

    encoding: str | None = Field(None, description="Of text files, such as `cp1250`.")
    delimiter: str | None = Field(
        None, min_length=1, max_length=1, description="The character between cells."
    )
    decimal_mark: Literal[".", ","] | None = Field(None, description='`"."` or `","`.')
    date_order: Literal["dmy", "mdy", "ymd"] | None = Field(
        None, description="How to read 01/02/26: `dmy`, `mdy` or `ymd`."
    )

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str) -> str:
        try:
            "".encode(name)
        except (LookupError, ValueError):
            raise ValueError("an encoding such as utf-8 or cp1252") from None
        return name

    @field_validator("delimiter")
    @classmethod
    def _usable_delimiter(cls, delimiter: str) -> str:
        if not delimiter.isascii() or delimiter in '"\r\n\0':
            raise ValueError("one ASCII character, and no quote or line break")
        return delimiter


class SourceSettings(ReadingSettings):
    path: str | None = Field(None, description="A file or folder of parts, from the workspace.")
    sheet: str | None = Field(None, description="The sheet of a workbook.")
    url_env: str | None = Field(
        None, description="Name of the environment variable that holds a PostgreSQL URL."
    )
    table: str | None = Field(None, description="The database table, if it has another name.")
    query: str | None = Field(None, description="A read-only query, in place of `table`.")
    header_line: int | None = Field(None, ge=1, description="The line that holds the headings.")
    columns: dict[str, str | list[str]] = Field(
        {}, description="The heading of each column. A list of headings is joined into one id."
    )
    constants: dict[str, Cell] = Field({}, description="One value for a column the file lacks.")
    line_number_as: str | None = Field(None, description="An id column to fill with line numbers.")
    keep: dict[str, Cell | list[Cell]] = Field(
        {}, description="By heading: keep only rows with one of these values. `*` matches any text."
    )
    drop: dict[str, Cell | list[Cell]] = Field(
        {},
        description='By heading: leave out rows with one of these values. `""` is an empty cell.',
    )
    values: dict[str, dict[str, Cell]] = Field(
        {}, description="By column: what each of the file's own words stands for."
    )
    units: dict[str, str] = Field({}, description="By column: the unit that the file uses.")

    _no_secret = field_validator("url_env")(variable_name)

    @field_validator("path")
    @classmethod
    def _a_path_and_no_url(cls, path: str) -> str:
        if "://" in path or "\0" in path or not path.strip():
            raise ValueError("a file or folder; for a database, use url_env")
        return path

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        for first, second in (("path", "url_env"), ("table", "query")):
            if getattr(self, first) and getattr(self, second):
                raise ValueError(f"only one of {first} and {second}")
        return self
