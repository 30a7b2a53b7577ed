"""The program that jpegxr.py runs, with the path of the compiled library as its argument.

It greets, then answers each request with the rows of the image. It refuses one by ending.
It imports neither shapeio nor numpy.
"""

import faulthandler
import struct
import sys
from importlib.machinery import ExtensionFileLoader, ModuleSpec

GREETING = b"jpegxr\n"
REQUEST = struct.Struct("<4I")
"""The length of the codestream that follows, the width, the height and the bytes in a pixel."""

PATIENCE_SECONDS = 60
"""For a request and the wait for the next, so that no helper lingers, even if its caller dies."""

if sys.platform == "win32":
    import msvcrt


def serve(library: str) -> None:
    if sys.platform == "win32":
        msvcrt.SetErrorMode(msvcrt.SEM_NOGPFAULTERRORBOX)
    loader = ExtensionFileLoader("_jpegxr", library)
    codec = loader.create_module(ModuleSpec(loader.name, loader, origin=library))
    requests, answers = sys.stdin.buffer, sys.stdout.buffer
    answer = GREETING
    while answer is not None:
        answers.write(answer)
        answers.flush()
        header = requests.read(REQUEST.size)
        if len(header) < REQUEST.size:
            return
        faulthandler.dump_traceback_later(PATIENCE_SECONDS, exit=True)
        length, *layout = REQUEST.unpack(header)
        answer = codec.decode(requests.read(length), *layout)


if __name__ == "__main__":
    serve(sys.argv[1])
