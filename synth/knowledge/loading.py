"""Finds and reads the files of one product."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from synth.findings import Finding, InvalidInput, did_you_mean
from synth.intake import OrderSchema
from synth.intake.schema import load_each_schema
from synth.knowledge.inference import TypeCheck
from synth.knowledge.names import name_problems
from synth.knowledge.product import Product
from synth.knowledge.reader import read_rule, value_names
from synth.knowledge.source import Node, read_nodes
from synth.knowledge.tables import TABLE_SUFFIXES, Table, read_table
from synth.workspace import Workspace

MAX_PROBLEMS = 100

_YAML = (".yaml", ".yml")


def products(workspace: Workspace) -> list[str]:
    """Broken ones too."""
    schemas, broken = load_each_schema(workspace)
    return sorted({*schemas, *broken})


def schema_of(workspace: Workspace, product: str) -> OrderSchema:
    schemas, broken = load_each_schema(workspace)
    if product in broken:
        raise InvalidInput(*broken[product])
    if product not in schemas:
        raise InvalidInput(f'{workspace.rules} has no product "{product}".{did_you_mean(product, schemas)}')
    return schemas[product]


def _files(workspace: Workspace, product: str, examples: bool) -> dict[str, bytes]:
    found = {}
    for path in workspace.files(f"rules/{product}"):
        top, suffix = path.relative_to(workspace.rules / product).parts[0], path.suffix.lower()
        is_example = top in ("tests", "tests.yaml", "tests.yml")
        if is_example == examples and top != "order.yaml" and suffix in _YAML + (() if examples else TABLE_SUFFIXES):
            file = path.relative_to(workspace.root).as_posix()
            try:
                found[file] = path.read_bytes()
            except OSError as error:
                raise InvalidInput(f"{file}: cannot be read ({error.strerror}). Check the file.") from error
    return found


def rule_files(workspace: Workspace, product: str) -> dict[str, bytes]:
    """The content of a product's rule files and tables, by their paths within the workspace."""
    return _files(workspace, product, examples=False)


def example_files(workspace: Workspace, product: str) -> dict[str, bytes]:
    return _files(workspace, product, examples=True)


def read_product(root: Path, schema: OrderSchema, files: Mapping[str, bytes]) -> Product:
    """Raises all the problems of the first step that has any, since those of later steps would follow from them."""
    problems: list[InvalidInput] = []
    nodes: list[Node] = []
    tables: dict[str, Table] = {}
    for file, content in files.items():
        with _collecting(problems):
            if file.lower().endswith(_YAML):
                nodes += read_nodes(content, file)
            else:
                _add_table(tables, root / file, file)
    taken = {*schema.fields, *tables, *(name for node in nodes for name in value_names(node))}
    rules = []
    for node in nodes:
        with _collecting(problems):
            rules.append(read_rule(node, taken))
    _raise_all(problems)
    product = Product(schema, rules, tables)
    _raise_all([*name_problems(product), *TypeCheck(product).errors])
    return product


def _add_table(tables: dict[str, Table], path: Path, file: str) -> None:
    if not path.stem.isidentifier():
        raise InvalidInput(f"{file}: a table goes by the name of its file. Use only letters, digits and _.")
    if path.stem in tables:
        raise InvalidInput(f"{file}: {tables[path.stem].file} has the same name. Rename or remove one.")
    tables[path.stem] = read_table(path, file)


@contextmanager
def _collecting(problems: list[InvalidInput]) -> Iterator[None]:
    try:
        yield
    except InvalidInput as error:
        problems.append(error)


def _raise_all(problems: Iterable[InvalidInput]) -> None:
    findings: list[Finding] = list(dict.fromkeys(finding for problem in problems for finding in problem.findings))
    if findings:
        raise InvalidInput(*findings[:MAX_PROBLEMS])
