// From a file to its tree, piece by piece.
#ifndef SIO_DAE_XML_H
#define SIO_DAE_XML_H

#include "core/zip.h"
#include "dae/tree.h"

// Numbers are parsed as their text goes by. Each <geometry> is built as it ends, and what was in
// it is given back, so neither the text nor the numbers of a whole file are ever held.
void dae_read_tree(dae_tree *tree, const sio_file *file);

#endif
