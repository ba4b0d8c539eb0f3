"""`fefrac example`."""

from importlib.resources import files

from fefrac.case.table import offer
from fefrac.errors import InputError


def example(name: str | None = None) -> str:
    """The text of a packaged case; or, with no name, a list of them, one a line."""
    cases = {
        file.name.removesuffix(".toml"): file.read_text(encoding="utf-8")
        for file in sorted(files("fefrac.examples").iterdir(), key=lambda file: file.name)
        if file.name.endswith(".toml")
    }
    if name is None:
        width = max(map(len, cases))
        return "".join(
            f"{key:{width}}  {text.splitlines()[0].lstrip('# ')}\n" for key, text in cases.items()
        )
    if name not in cases:
        raise InputError(f'"{name}" is not an example. {offer(name, cases)}')
    return cases[name]
