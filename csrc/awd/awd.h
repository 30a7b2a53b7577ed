// Away3D's AWD 2.0 and 2.1: see docs/formats/awd.md.
#ifndef SIO_AWD_H
#define SIO_AWD_H

#include "core/format.h"
#include "core/output.h"

extern const sio_file_format sio_awd_format;

// See write/writer.h for the scenes that it takes. Its option is "compression": "zlib" or "lzma".
sio_writer sio_write_awd;

#endif
