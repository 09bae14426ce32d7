"""`analyze`, `draw` and `example`."""

from __future__ import annotations

from pathlib import Path

from pbverify.cli import common
from pbverify.cli.common import Options, command
from pbverify.errors import InputError
from pbverify.model.verifiers import analyze_instance

_PICTURES = {".svg": "svg", ".dot": "dot", ".gv": "dot", ".tex": "tikz", ".tikz": "tikz"}
# Edges, counted before the file is parsed.
_PLOTTED = 20_000, " for a plot"
_DRAWN = 30_000, " for SVG and TikZ; use --format dot or, if it is mostly long chains, pb.draw"


def register(commands: common.Commands) -> None:
    parser = command(commands, "analyze", analyze, "show how the agent behaves on a graph, with its fees")
    common.instance_options(parser, reward=True)
    parser.add_argument("--plot", metavar="FILE.svg", help="plot the required reward against the bias")
    parser = command(commands, "draw", draw, "draw an instance or a counterexample")
    common.instance_options(parser, reward=True)
    parser.add_argument("--format", choices=("svg", "dot", "tikz"), help="default: by --output, else svg")
    parser.add_argument("-o", "--output", metavar="FILE", help="default: standard output")
    parser = command(commands, "example", example, "write an instance of the paper, or of a family")
    parser.add_argument("name", nargs="?", metavar="NAME", help="leave it out to list the examples")
    parser.add_argument("--param", action="extend", nargs="+", default=[], metavar="K=V", help="a parameter")
    parser.add_argument("-o", "--output", metavar="FILE", help="its extension picks the format")


def analyze(options: Options) -> int:
    from pbverify.files.write import write_text
    from pbverify.report.as_json import analysis_json
    from pbverify.report.lines import analysis_lines

    common.check_output(options.plot, [options.file], "a plot")
    instance = common.load_instance(options, _PLOTTED if options.plot else None)
    analysis = analyze_instance(instance)
    if instance.walk:
        common.remark("note: this follows the paper's agent; draw and replay show the walk in the file")
    if options.plot:
        from pbverify.report.pictures.plots import reward_scene
        from pbverify.report.pictures.svg import as_svg

        write_text(options.plot, as_svg(reward_scene(analysis.instance)))
    common.emit(options, analysis_json(analysis) if options.json else {}, analysis_lines(analysis))
    return common.UNEXPECTED if analysis.motivating is False else common.OK


def draw(options: Options) -> int:
    from pbverify.files.write import write_text
    from pbverify.report.pictures import drawing

    common.check_output(options.output, [options.file], "a picture")
    suffix = Path(options.output or "").suffix.lower()
    if suffix and suffix not in _PICTURES and not options.format:
        raise InputError(f"{options.output}: pictures are .svg, .dot or .tex; or give --format")
    format = options.format or _PICTURES.get(suffix, "svg")
    instance = common.load_instance(options, None if format == "dot" else _DRAWN)
    if instance.bias is None:
        common.remark("note: there is no bias set, so her walk is not drawn; give --bias")
    picture = drawing.draw(instance, format)
    if options.output or not options.json:
        write_text(options.output or "-", picture)
    if options.json:
        common.emit(options, {"format": format, "picture": picture}, ())
    return common.OK


def example(options: Options) -> int:
    from pbverify.families import examples
    from pbverify.files.write import write_instance
    from pbverify.notes import collecting
    from pbverify.report.screen import fitted_lines

    if options.name is None:
        data, lines = [], []
        for name, entry in examples.EXAMPLES.items():
            data.append({"name": name, "description": entry.description, "parameters": entry.defaults})
            lines.append(f"{name}{f' ({entry.figure})' if entry.figure else ''}: {entry.description}")
            lines += [f"    {key}={x}: {entry.meanings[key]}" for key, x in entry.defaults.items()]
        common.emit(options, {"examples": data}, fitted_lines(lines))
        return common.OK
    common.check_output(options.output)
    with collecting() as notes:
        instance = examples.example(options.name, **common.assignments(options.param))
    for note in notes:
        common.remark(f"note: {note}")
    if options.output:
        write_instance(instance, options.output)
    if options.json or not options.output:
        write_instance(instance, "-", format="json")
    return common.OK
