"""The command line. The heavy libraries load only once a command needs them."""

import io
import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from rcbim.model import VERSION
from rcbim.model.errors import RcbimError
from rcbim.model.settings import ANALYSES, BEAM_METHODS, CODES, FOOTING_METHODS, LANGUAGES, OUTPUTS, Settings

_MODEL = click.argument("model", type=click.Path(path_type=Path, readable=False))
_PROJECT = click.option(
    "-c",
    "--config",
    "project",
    type=click.Path(path_type=Path),
    help="Project file.  [default: rcbim.toml beside MODEL]",
)


class _Refusal(click.ClickException):
    exit_code = 2


@contextmanager
def _refusing(model: Path) -> Iterator[None]:
    """Exit 1 means that outputs were written, so no crash may end with it."""
    try:
        yield
    except RcbimError as error:
        raise _Refusal(str(error)) from error
    except BrokenPipeError:
        raise
    except Exception as error:
        raise _Refusal(f"{model}: rcbim failed on this file: {error!r}") from error


def _outputs(context: click.Context, parameter: click.Parameter, value: str) -> list[str]:
    choice = click.Choice(OUTPUTS, case_sensitive=False)
    return [choice.convert(name.strip(), parameter, context) for name in value.split(",") if name.strip()]


@click.group()
@click.version_option(VERSION, prog_name="rcbim")
def main() -> None:
    """From an IFC model of a concrete building to its reinforcement."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")


@main.command()
@_MODEL
@click.option("-o", "--out", type=click.Path(path_type=Path), help="Output folder.  [default: ./<model>-rcbim]")
@_PROJECT
@click.option("--code", type=click.Choice(CODES, case_sensitive=False), help=f"[default: {CODES[0]}]")
@click.option("--lang", "language", type=click.Choice(LANGUAGES), help=f"Of the sheets.  [default: {LANGUAGES[0]}]")
@click.option("--storey", metavar="NAME", help="Give only this storey's members. The whole building is still analysed.")
@click.option("--only", default=",".join(OUTPUTS), show_default=True, callback=_outputs, help="Outputs to write.")
@click.option("--analysis", type=click.Choice(ANALYSES), help="[default: a frame where the loads need one]")
@click.option("--beam-method", type=click.Choice(BEAM_METHODS), help=f"[default: {BEAM_METHODS[0]}]")
@click.option("--footing-method", type=click.Choice(FOOTING_METHODS), help=f"[default: {FOOTING_METHODS[0]}]")
def run(model: Path, out: Path | None, project: Path | None, only: list[str], **flags: Any) -> None:
    """Design MODEL and write its bars, sheets, schedule and results.

    Exits 0 if every concrete member is designed, 1 if one failed or is unsupported, 2 if nothing could be done.
    """
    from rcbim import pipeline
    from rcbim.reports.files import check_writable
    from rcbim.reports.terminal import print_progress, print_summary

    folder = out or Path(f"{model.stem}-rcbim")
    with _refusing(model):
        check_writable(folder)
        settings = pipeline.settings_for(model, project, **{name: value for name, value in flags.items() if value})
        result = pipeline.run(model, settings, progress=print_progress)
        files = result.write(folder, only, print_progress)
    print_summary(result.members, result.to_dict(), files)
    sys.exit(0 if result.ok else 1)


@main.command()
@_MODEL
@_PROJECT
@click.option("--json", "as_json", is_flag=True, help="Answer in JSON.")
def inspect(model: Path, project: Path | None, as_json: bool) -> None:
    """Show what each element of MODEL is taken for, and why. Designs nothing."""
    from rcbim import pipeline
    from rcbim.reports.results import inspection_json
    from rcbim.reports.terminal import print_inspection

    with _refusing(model):
        building, solved = pipeline.inspect(model, pipeline.settings_for(model, project))
    if as_json:
        click.echo(json.dumps(inspection_json(building, solved), indent=1))
    else:
        print_inspection(building, inspection_json(building, solved))


@main.command()
@_MODEL
@click.option("-o", "--out", type=click.Path(path_type=Path), help="[default: rcbim.toml beside MODEL]")
def init(model: Path, out: Path | None) -> None:
    """Write a commented project file with the storeys and materials of MODEL. It never replaces one."""
    from rcbim import pipeline
    from rcbim.project.file import NAME
    from rcbim.project.template import project_template
    from rcbim.reports.files import write_files

    target = out / NAME if out and out.is_dir() else out or model.with_name(NAME)
    with _refusing(model):
        if target.exists():
            raise RcbimError(f"{target}: exists already; remove it, or give another name with -o")
        text = project_template(pipeline.inspect(model, Settings(analysis="takedown"))[0], model.name)
        write_files(target.parent, {target.name: text.encode()})
    click.echo(f"Wrote {target}")


@main.command()
@click.argument("file", type=click.Path(path_type=Path, readable=False))
@click.option("--json", "as_json", is_flag=True, help="Answer in JSON.")
@click.option("--dxf", type=click.Path(path_type=Path), metavar="FILE", help="Also draw the member.")
@click.option("--lang", type=click.Choice(LANGUAGES), default=LANGUAGES[0], show_default=True, help="Of the sheet.")
def calc(file: Path, as_json: bool, dxf: Path | None, lang: str) -> None:
    """Design or check the one member that the TOML FILE describes.

    Exits 0 if every check passes, 1 if one fails, 2 if the file is wrong.
    """
    from rcbim.calc import calculate

    with _refusing(file):
        answer = calculate(file)
        if dxf:
            from rcbim.calc.sheet import write_sheets

            for path in write_sheets(answer, file, dxf, lang):
                click.echo(f"Wrote {path}", err=True)
        text = json.dumps(answer.to_dict(), indent=1) if as_json else answer.note()
    click.echo(text)
    sys.exit(0 if answer.ok else 1)
