import pytest

from haulplan.errors import InputError
from haulplan.overrides import parse_overrides
from haulplan.settings_file import load_settings
from haulplan.workspace import Workspace


def load(folder, content, scenario=None, assignments=()):
    (folder / "haulplan.toml").write_bytes(
        content if isinstance(content, bytes) else content.encode()
    )
    return load_settings(Workspace.at(folder), scenario, parse_overrides(assignments)).as_json()


def test_overrides_lie_over_the_scenario_over_the_file(tmp_path):
    content = """
        seed = 4
        rates = { interest_rate = 0.1, surcharge_share = 0.2, cold_below_c = 5 }
        scenarios.dear.rates = { interest_rate = 0.3, surcharge_share = 0.4 }
    """

    settings = load(tmp_path, content, "dear", ["rates.surcharge_share=0.5", "currency=EUR"])

    rates = settings["rates"]
    assert (rates["cold_below_c"], rates["interest_rate"], rates["surcharge_share"]) == (
        5,
        0.3,
        0.5,
    )
    assert (settings["seed"], settings["currency"]) == (4, "EUR")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_saved_on_windows(tmp_path, encoding):
    assert load(tmp_path, "seed = 4\r\n[rates]\r\n".encode(encoding))["seed"] == 4


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("[rates]\nintrest_rate = 0.1", "did you mean rates.interest_rate?"),
        ("interest_rate = 0.1", "did you mean rates.interest_rate?"),
        ("[rate]\ninterest_rate = 0.1", "did you mean rates?"),
        ("[rates]\ninterest_rate = 13", "rates.interest_rate: found '13'"),
        ("[rates]\ninterest_rate = true", "not true or false"),
        ("[rates]\ninterest_rate = nan", "finite"),
        ("[rates]\ncold_below_c = 30", "at most warm_above_c"),
        ("rates = 3", "a section"),
        ("sensitivity.factors = []", "expected at least 1 item"),
        ("time_zone = 'Madrid'", "a time zone such as"),
        ("seed = ", "line 1"),
        ("[scenarios.x]\nsead = 1", "scenario x"),
    ],
)
def test_bad_settings_name_the_key_and_the_cause(tmp_path, content, message):
    with pytest.raises(InputError) as raised:
        load(tmp_path, content + "\n")

    assert message in str(raised.value)


def test_unknown_scenario_and_bad_overrides(tmp_path):
    with pytest.raises(InputError, match="did you mean dear"):
        load(tmp_path, "[scenarios.dear]", "deer")
    with pytest.raises(InputError, match=r"--set.*section\.key=value"):
        load(tmp_path, "", None, ["seed"])
    with pytest.raises(InputError, match=r"--set.*did you mean budget\.inflation_share"):
        load(tmp_path, "", None, ["budget.inflation=0.1"])


def test_a_misnamed_settings_file_is_not_passed_over(tmp_path):
    (tmp_path / "Haulplan.toml.txt").write_text("seed = 1")

    with pytest.raises(InputError, match=r"Haulplan\.toml\.txt"):
        load_settings(Workspace.at(tmp_path))
