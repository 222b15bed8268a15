"""The warehouse's SQL as files: migrations, calibration, views and example queries."""

from pathlib import Path

ROOT = Path(__file__).parent


def files(folder: str, suffix: str = ".sql") -> list[Path]:
    """The files of one folder, in the order of their names."""
    return sorted((ROOT / folder).glob(f"*{suffix}"))


def scripts(folder: str) -> dict[str, str]:
    """The SQL of one folder by file name without its ending, in order."""
    return {path.stem: path.read_text(encoding="utf-8") for path in files(folder)}


def migrations() -> dict[int, str]:
    """Each migration by its number, which is the format version that it leads to."""
    return {int(name.split("_")[0]): text for name, text in scripts("migrations").items()}


def identifier(*parts: str) -> str:
    """A quoted name, such as `"results"."macro"`."""
    return ".".join('"' + part.replace('"', '""') + '"' for part in parts)


def literal(text: object) -> str:
    """Quoted text, for the statements that take no parameters."""
    return "'" + str(text).replace("'", "''") + "'"
