// From the bytes of a file to its blocks.
#ifndef SIO_AWD_FRAMING_H
#define SIO_AWD_FRAMING_H

#include "awd/blocks.h"

enum { AWD_STREAMING = 0x01 }; // a flag of the header

// framing.c

// Reads the header and fills in the blocks, decompressed, but for their kinds.
void awd_split_into_blocks(awd_file *file, sio_bytes content);

// Takes either framing. With `is_whole`, the stream may be cut short.
sio_bytes awd_decode_lzma(sio_reader in, bool *is_whole);

// chain.c

// `flags` are the header's, and `is_whole` says whether the compressed stream was.
void awd_follow_chain(awd_file *file, sio_reader body, unsigned flags, bool is_whole);

#endif
