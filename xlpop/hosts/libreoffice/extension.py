"""The contents of `xlpop.oxt`. It needs no SDK: LibreOffice reads the interface from plain IDL."""

import hashlib
import io
import json
import site
import sys
import zipfile
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

import xlpop
from xlpop.errors import Text
from xlpop.functions.declaration import Argument, CellFunction
from xlpop.hosts.libreoffice.worker import zero_is_not_blank
from xlpop.version import VERSION

INSIDE = Path(__file__).with_name("inside")
WORKER = "xlpop.hosts.libreoffice.worker"
SERVICE = "org.xlpop.Functions"

_BLANK_HELP = Text(
    '（LibreOffice は空のセルと 0 を区別せずに渡します。省略は ""、ゼロは "0" と書けば確実です）',
    ' (LibreOffice passes a blank cell and 0 alike: "" surely means none, and "0" zero.)',
)
_XML = '<?xml version="1.0" encoding="UTF-8"?>\n'
_DESCRIPTION = f"""{_XML}\
<description xmlns="http://openoffice.org/extensions/description/2006">
  <identifier value="org.xlpop"/>
  <version value="{VERSION}"/>
  <display-name><name lang="en">xlpop</name></display-name>
</description>
"""
_MEDIA_TYPES = {
    "xlpop.idl": "uno-typelibrary;type=RDB",
    "xlpop.components": "uno-components",
    "CalcAddIns.xcu": "configuration-data",
    "Calc.xcu": "configuration-data",
}
# Left alone, Calc shows the value saved with a formula, and a program that does not calculate saves 0.
# This changes only the default: a choice that the user has made in the options stands.
_RECALCULATE_ON_LOAD = f"""{_XML}\
<oor:component-data xmlns:oor="http://openoffice.org/2001/registry" oor:name="Calc" oor:package="org.openoffice.Office">
  <node oor:name="Formula"><node oor:name="Load"><prop oor:name="OOXMLRecalcMode"><value>0</value></prop></node></node>
</oor:component-data>
"""
_COMPONENTS = f"""{_XML}\
<components xmlns="http://openoffice.org/2010/uno-components">
  <component loader="com.sun.star.loader.Python" uri="./component.py">
    <implementation name="{SERVICE}"><service name="{SERVICE}"/></implementation>
  </component>
</components>
"""


def contents(functions: Sequence[CellFunction], worker: str = WORKER) -> dict[str, str]:
    """Each file of the extension, for the interpreter that is running."""
    files = {
        "description.xml": _DESCRIPTION,
        "META-INF/manifest.xml": _manifest(),
        "xlpop.idl": _interface(functions),
        "xlpop.components": _COMPONENTS,
        "CalcAddIns.xcu": _configuration(functions),
        "Calc.xcu": _RECALCULATE_ON_LOAD,
        "component.py": (INSIDE / "component.py").read_text(encoding="utf-8"),
        "pythonpath/xlpop_client.py": (INSIDE / "xlpop_client.py").read_text(encoding="utf-8"),
    }
    settings = {
        # -P keeps the current folder, which may be a stranger's, off the module path.
        "command": [_interpreter(), "-P", "-m", worker],
        "module_path": _module_path(),
        "functions": [function.name for function in functions],
        "digest": hashlib.sha256(json.dumps(files).encode("ascii")).hexdigest(),  # tells an outdated install
    }
    return {**files, "xlpop.json": json.dumps(settings, indent=2)}


def settings_of(files: dict[str, str]) -> dict[str, Any]:
    return json.loads(files["xlpop.json"])


def packed(files: dict[str, str]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as package:
        for name, text in files.items():
            package.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED)  # undated, so always the same bytes
    return buffer.getvalue()


def _interpreter() -> str:
    """By one name, whichever of its aliases started this command."""
    alias = Path(sys.executable).with_name("python3")
    return str(alias) if alias.exists() and alias.samefile(sys.executable) else sys.executable


def _module_path() -> str:
    """Where the worker finds this same xlpop, if that is a checkout and not an installed package."""
    root = Path(xlpop.__file__).parents[1]
    return "" if root in map(Path, site.getsitepackages()) else str(root)


def _manifest() -> str:
    entries = "".join(
        f'  <manifest:file-entry manifest:full-path="{name}" manifest:media-type="application/vnd.sun.star.{kind}"/>\n'
        for name, kind in _MEDIA_TYPES.items()
    )
    namespace = "http://openoffice.org/2001/manifest"
    return f'{_XML}<manifest:manifest xmlns:manifest="{namespace}">\n{entries}</manifest:manifest>\n'


def _parameter(place: int) -> str:
    """Calc sorts the help by this name, and then matches it to the interface by it."""
    return f"value{place:02}"


def _interface(functions: Iterable[CellFunction]) -> str:
    methods = ["callFromBasic([in] string name, [in] sequence<any> values)"]
    for function in functions:
        parameters = ", ".join(f"[in] any {_parameter(place)}" for place in range(len(function.arguments)))
        methods.append(f"{function.name}({parameters})")
    body = "".join(f"  sequence< sequence<any> > {method};\n" for method in methods)
    return f"module org {{ module xlpop {{ interface XFunctions {{\n{body}}}; }}; }};\n"


def _configuration(functions: Iterable[CellFunction]) -> str:
    nodes = "\n".join(map(_function_node, functions))
    return f"""{_XML}\
<oor:component-data xmlns:oor="http://openoffice.org/2001/registry" oor:name="CalcAddIns"
    oor:package="org.openoffice.Office">
<node oor:name="AddInInfo"><node oor:name="{SERVICE}" oor:op="replace"><node oor:name="AddInFunctions">
{nodes}
</node></node></node>
</oor:component-data>
"""


def _function_node(function: CellFunction) -> str:
    parameters = "".join(
        _node(_parameter(place), argument.name, _argument_help(function, argument))
        for place, argument in enumerate(function.arguments)
    )
    more = (
        '<prop oor:name="Category"><value>Add-In</value></prop>'
        f'{_property("CompatibilityName", Text(function.name, function.name))}<node oor:name="Parameters">'
        f"{parameters}</node>"
    )
    return _node(function.name, function.name, function.help, more)


def _argument_help(function: CellFunction, argument: Argument) -> Text:
    text = function.help_for(argument)
    return Text(text.ja + _BLANK_HELP.ja, text.en + _BLANK_HELP.en) if zero_is_not_blank(argument) else text


def _node(key: str, name: str, description: Text, more: str = "") -> str:
    properties = _property("DisplayName", Text(name, name)) + _property("Description", description)
    return f'<node oor:name="{key}" oor:op="replace">{properties}{more}</node>'


def _property(name: str, text: Text) -> str:
    values = f'<value xml:lang="en-US">{escape(text.en)}</value><value xml:lang="ja">{escape(text.ja)}</value>'
    return f'<prop oor:name="{name}">{values}</prop>'
