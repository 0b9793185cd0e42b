"""The program of the temporary Prefect server. It prints its port once it is ready."""

import gc
import os
import socket


def main() -> None:
    port_pipe = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    gc.disable()  # The imports make little garbage, and the search for it is slow.
    import uvicorn
    from filelock import FileLock
    from prefect.server.api.server import create_app
    from prefect.settings import get_current_settings

    class Server(uvicorn.Server):
        async def startup(self, sockets: list[socket.socket] | None = None) -> None:
            # Two runs at once must not both set up the database.
            with FileLock(get_current_settings().home / "haulplan-server.lock"):
                await super().startup(sockets)
            gc.freeze()
            gc.enable()
            if self.started:
                print(self.servers[0].sockets[0].getsockname()[1], file=port_pipe, flush=True)

    app = create_app(ephemeral=True)
    Server(uvicorn.Config(app, host="127.0.0.1", port=0, lifespan="on", log_level="error")).run()
    os._exit(0)


if __name__ == "__main__":
    main()
