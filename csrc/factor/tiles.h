/* Minimises a block with its running minima in registers, a tile of cells at a time, where the
 * loops of factor/loops.c would store and load each row once for every term. */
#ifndef WME_FACTOR_TILES_H
#define WME_FACTOR_TILES_H

#include "factor/streams.h"

enum { TILE_CELLS = 16 };

/* It needs AVX2, and a long enough block whose few varying terms are all contiguous. */
bool tiles_suit(const kernel *k);

void minimise_by_tiles(const kernel *k, const workspace *w);

#endif
