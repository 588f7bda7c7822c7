"""Installs, removes or inspects the extension and its Basic module: a JSON request on stdin, a JSON reply on stdout.

LibreOffice itself does the writing, into the user's own profile. `unopkg` would refuse that to root.
"""

from __future__ import annotations

import json
import sys
from pathlib import Path
from typing import Any

import uno
import unohelper
from com.sun.star.beans import PropertyValue
from com.sun.star.task import XInteractionHandler
from com.sun.star.ucb import XCommandEnvironment
from com.sun.star.uno import Exception as UnoException
from office import connected, service

IDENTIFIER = "org.xlpop"
MODULE = "xlpop_functions"


class Approval(unohelper.Base, XCommandEnvironment, XInteractionHandler):
    """Answers the Extension Manager's question whether to install, or to replace, this extension."""

    def getInteractionHandler(self) -> Approval:
        return self

    def getProgressHandler(self) -> None:
        return None

    def handle(self, request: Any) -> None:
        approve = uno.getTypeByName("com.sun.star.task.XInteractionApprove")
        for choice in request.getContinuations():
            if choice.queryInterface(approve):
                choice.select()


class Profile:
    def __init__(self, context: Any) -> None:
        self.context = context
        self.manager = context.getValueByName("/singletons/com.sun.star.deployment.ExtensionManager")
        self.libraries = service(context, "com.sun.star.script.ApplicationScriptLibraryContainer")
        self.libraries.loadLibrary("Standard")  # the only library in which Calc looks for a cell's function
        self.library = self.libraries.getByName("Standard")

    def extension(self) -> Any:
        deployed = self.manager.getDeployedExtensions("user", None, Approval())
        return next((package for package in deployed if package.getIdentifier().Value == IDENTIFIER), None)

    def settings(self) -> Any:
        if self.extension() is None:
            return None
        provider = self.context.getValueByName("/singletons/com.sun.star.deployment.PackageInformationProvider")
        location = provider.getPackageLocation(IDENTIFIER)  # empty where the user has disabled it
        path = Path(uno.fileUrlToSystemPath(location), "xlpop.json") if location else None
        return json.loads(path.read_text(encoding="utf-8")) if path and path.exists() else None

    def basic(self) -> str | None:
        return self.library.getByName(MODULE) if self.library.hasByName(MODULE) else None

    def install(self, package: str, settings: Any, basic: str) -> bool:
        is_new = self.settings() != settings
        if is_new:
            self.manager.addExtension(uno.systemPathToFileUrl(package), (), "user", None, Approval())
        if self.basic() == basic:
            return is_new
        (self.library.insertByName if self.basic() is None else self.library.replaceByName)(MODULE, basic)
        self.libraries.storeLibraries()
        return True

    def uninstall(self) -> bool:
        extension, basic = self.extension(), self.basic()
        if extension is not None:
            self.manager.removeExtension(IDENTIFIER, extension.getName(), "user", None, Approval())
        if basic is not None:
            self.library.removeByName(MODULE)
            self.libraries.storeLibraries()
        return extension is not None or basic is not None

    def inspect(self, formula: str) -> Any:
        hidden = PropertyValue(Name="Hidden", Value=True)
        desktop = service(self.context, "com.sun.star.frame.Desktop")
        document = desktop.loadComponentFromURL("private:factory/scalc", "_blank", 0, (hidden,))
        try:
            cell = document.Sheets.getByIndex(0).getCellByPosition(0, 0)
            cell.setFormula(formula)
            result = cell.getString() if cell.getError() else cell.getDataArray()[0][0]
        finally:
            document.close(True)
        return {"settings": self.settings(), "basic": self.basic(), "result": result}


if __name__ == "__main__":
    program, action, arguments = json.load(sys.stdin)
    with connected(program) as office:
        try:
            reply = getattr(Profile(office), action)(**arguments)
        except UnoException as error:  # one cannot pass through a context manager
            sys.exit(" ".join(error.Message.split()))
    print(json.dumps(reply))
