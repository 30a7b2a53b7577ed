#include "atf/jpegxr.h"

#include <windowsmediaphoto.h>

enum { MACROBLOCK_SIDE = 16, ALPHA_WITH_COLOR = 2 };

static bool holds(const CWMImageInfo *image, const sio_plane *plane) {
    return image->cWidth == plane->width && image->cHeight == plane->height &&
           image->cfColorFormat == (plane->kind == SIO_PLANE_GREY ? Y_ONLY : CF_RGB) &&
           image->bdBitDepth == (plane->kind == SIO_PLANE_565 ? BD_565 : BD_8);
}

// jxrlib hands out each row of macroblocks when it is asked for the next.
static bool decode_rows(CTXSTRCODEC decoder, const sio_plane *plane, void *pixels) {
    const CWMImageBufferInfo rows = {
        .pv = pixels,
        .cLine = plane->height,
        .cbStride = (size_t)plane->width * (size_t)plane->kind,
        .uiLastMBRow = (plane->height + MACROBLOCK_SIDE - 1) / MACROBLOCK_SIDE,
    };
    size_t line_count = 0;
    return ImageStrDecDecode(decoder, &rows, &line_count) == ICERR_OK;
}

static bool decode_stream(struct WMPStream *stream, const sio_plane *plane, uint8_t *pixels) {
    CWMImageInfo image = {0};
    CWMIStrCodecParam settings = {.pWStream = stream};
    if (ImageStrDecGetInfo(&image, &settings) != ICERR_OK || !holds(&image, plane)) return false;
    image.cBitsPerUnit = 8 * (size_t)plane->kind;
    image.bRGB = TRUE;
    image.oOrientation = O_NONE;
    settings.uAlphaMode = plane->kind == SIO_PLANE_RGBA ? ALPHA_WITH_COLOR : 0;

    CTXSTRCODEC decoder = NULL;
    if (ImageStrDecInit(&image, &settings, &decoder) != ICERR_OK) return false;
    bool succeeded = decode_rows(decoder, plane, pixels);
    ImageStrDecTerm(decoder);
    return succeeded;
}

bool sio_decode_jpegxr(const sio_plane *plane, uint8_t *pixels) {
    struct WMPStream *stream = NULL;
    if (Failed(CreateWS_Memory(&stream, (void *)plane->codestream.data, plane->codestream.size))) {
        return false;
    }
    memset(pixels, UINT8_MAX, sio_plane_size(plane)); // opaque, if the codestream has no alpha
    bool succeeded = decode_stream(stream, plane, pixels);
    stream->Close(&stream);
    return succeeded;
}
