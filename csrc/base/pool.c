#include "base/platform.h"

#include "base/pool.h"

#include <stdlib.h>
#include <string.h>

typedef struct header {
  _Alignas(max_align_t) link neighbours;
  size_t bytes;
} header;

/* What the system allocator adds to a block, so that many small ones cannot outgrow the limit. */
enum { ALLOCATOR_OVERHEAD = 16 };
/* calloc pays off only for blocks of a page or more, which it may get untouched. */
enum { LEAST_CALLOC_BYTES = 4096 };

static void link_init(link *l) { l->previous = l->next = l; }

static void link_insert(link *list, link *l) {
  *l = (link){list, list->next};
  list->next->previous = l;
  list->next = l;
}

static void link_remove(link *l) {
  l->previous->next = l->next;
  l->next->previous = l->previous;
}

void pool_init(pool *root, context *ctx) {
  link_init(&root->siblings);
  link_init(&root->children);
  link_init(&root->blocks);
  root->ctx = ctx;
}

void pool_clear(pool *p) {
  while (p->children.next != &p->children) pool_free((pool *)p->children.next);
  while (p->blocks.next != &p->blocks) pool_release(p, (header *)p->blocks.next + 1);
}

pool *pool_new(pool *parent) {
  pool *child = RAW(parent, pool, 1);
  pool_init(child, parent->ctx);
  link_insert(&parent->children, &child->siblings);
  return child;
}

void pool_free(pool *child) {
  if (!child) return;
  pool_clear(child);
  link_remove(&child->siblings);
  pool_release(child, child);
}

/* The bytes to ask the system for, once they are known to fit. */
static size_t request(context *ctx, size_t count, size_t size) {
  const size_t extra = sizeof(header) + ALLOCATOR_OVERHEAD, left = bytes_left(ctx);
  const bool small = (count | size) <= UINT16_MAX; /* spares most calls a division */
  if (left < extra || (small ? count * size > left - extra : size && count > (left - extra) / size))
    context_stop(ctx, WME_MEMORY_LIMIT);
  return count * size + extra;
}

static void *adopt(pool *p, header *h, size_t bytes) {
  context *ctx = p->ctx;
  if (!h) context_stop(ctx, WME_MEMORY_LIMIT);
  prefer_large_pages(h, bytes - ALLOCATOR_OVERHEAD);
  link_insert(&p->blocks, &h->neighbours);
  h->bytes = bytes;
  ctx->bytes += bytes;
  if (ctx->bytes > ctx->report.peak_bytes) ctx->report.peak_bytes = ctx->bytes;
  return h + 1;
}

void *pool_raw(pool *p, size_t count, size_t size) {
  const size_t bytes = request(p->ctx, count, size);
  return adopt(p, malloc(bytes - ALLOCATOR_OVERHEAD), bytes);
}

void *pool_zeroed(pool *p, size_t count, size_t size) {
  const size_t bytes = request(p->ctx, count, size);
  if (bytes < LEAST_CALLOC_BYTES) return memset(pool_raw(p, count, size), 0, count * size);
  return adopt(p, calloc(1, bytes - ALLOCATOR_OVERHEAD), bytes);
}

void *pool_copy(pool *p, const void *items, size_t count, size_t size) {
  void *copy = pool_raw(p, count, size);
  return count ? memcpy(copy, items, count * size) : copy;
}

void *pool_resize(pool *p, void *block, size_t count, size_t size) {
  if (!block) return pool_raw(p, count, size);
  const size_t bytes = request(p->ctx, count, size); /* both copies may exist for a moment */
  header *old = (header *)block - 1;
  const size_t old_bytes = old->bytes;
  link_remove(&old->neighbours);
  header *moved = realloc(old, bytes - ALLOCATOR_OVERHEAD);
  if (moved)
    p->ctx->bytes -= old_bytes;
  else
    link_insert(&p->blocks, &old->neighbours);
  return adopt(p, moved, bytes);
}

void pool_release(pool *p, void *block) {
  if (!block) return;
  header *h = (header *)block - 1;
  link_remove(&h->neighbours);
  p->ctx->bytes -= h->bytes;
  free(h);
}

void *pool_grow(pool *p, void *block, size_t *capacity, size_t needed, size_t size) {
  size_t larger = *capacity < 4 ? 4 : *capacity * 2;
  if (larger < needed) larger = needed;
  block = pool_resize(p, block, larger, size);
  *capacity = larger;
  return block;
}
