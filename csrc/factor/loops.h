/* The inner loops that run a kernel. */
#ifndef WME_FACTOR_LOOPS_H
#define WME_FACTOR_LOOPS_H

#include "factor/streams.h"

block_runner *block_runner_for(wme_vectors widest);
/* Minimises in a single block that is too short for vector loops. All its terms have offsets. */
block_runner run_short_block;

#endif
