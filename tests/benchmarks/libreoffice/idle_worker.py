"""The add-in's worker with one more function, which takes a range and does nothing."""

from dataclasses import fields, replace

from xlpop.functions import declared
from xlpop.functions.declaration import CellFunction
from xlpop.hosts.libreoffice.worker import serve


class Idle(CellFunction):
    def __call__(self, *values):
        return 1.0


_working = declared()["LOGISTIC_K"]
_idle = replace(Idle(*(getattr(_working, field.name) for field in fields(_working))), name="DO_NOTHING")
FUNCTIONS = {function.name: function for function in (_working, _idle)}

if __name__ == "__main__":
    serve(FUNCTIONS)
