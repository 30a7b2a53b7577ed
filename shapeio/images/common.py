"""The everyday kinds of image, which Pillow decodes."""

import io
import struct

import numpy as np

from ..arrays import Array
from ..errors import CorruptError, LimitError, UnsupportedError, import_extra
from ..files.archive import Buffer
from .kinds import check_size

# Pillow knows more, some through outside programs, which a stranger's file should not reach.
_PILLOW_FORMATS = ("PNG", "JPEG", "DDS", "BMP", "GIF", "TIFF", "TGA")


def decode_common(data: Buffer) -> Array:
    pillow = import_extra("PIL.Image", "images", "decoding images")
    try:
        with pillow.open(io.BytesIO(data), formats=_PILLOW_FORMATS) as image:
            check_size(image.width, image.height)
            return np.asarray(image.convert("RGBA"))
    except LimitError:
        raise
    except pillow.DecompressionBombError as error:
        raise LimitError(str(error)) from None
    except (pillow.UnidentifiedImageError, NotImplementedError):
        raise UnsupportedError("this kind of image cannot be decoded") from None
    except (OSError, ValueError, SyntaxError, EOFError, struct.error) as error:
        raise CorruptError(f"the image is damaged: {error}") from error
