"""A command's --help, without the Python types and ranges that typer would add."""

from typing import Any

from typer.core import TyperArgument, TyperCommand


class Command(TyperCommand):
    """Options are listed under their `rich_help_panel`, if they have one."""

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        arguments = [each for each in self.params if isinstance(each, TyperArgument)]
        return [*(_name(a) if a.required else f"[{_name(a)}]" for a in arguments), "[OPTIONS]"]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections: dict[str, list[tuple[str, str]]] = {"Arguments": [], "Options": []}
        for each in self.get_params(ctx):
            panel = getattr(each, "rich_help_panel", None) or "Options"
            title = "Arguments" if isinstance(each, TyperArgument) else panel
            sections.setdefault(title, []).append((_name(each), _text(each)))
        for title, rows in sections.items():
            with formatter.section(title):
                formatter.write_dl(rows)


def _name(parameter: Any) -> str:
    value = parameter.metavar or parameter.name.upper()
    if isinstance(parameter, TyperArgument):
        return value
    flags = ", ".join([*sorted(parameter.opts, key=len), *parameter.secondary_opts])
    return flags if parameter.is_flag else f"{flags} {value}"


def _text(parameter: Any) -> str:
    if parameter.required:
        return parameter.help + ("" if isinstance(parameter, TyperArgument) else " Required.")
    if parameter.default is None or isinstance(parameter.default, bool):
        return parameter.help
    return f"{parameter.help} Default: {parameter.default}."
