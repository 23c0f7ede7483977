/* Benchmark driver for DjVuLibre. It is a program of its own, and djvukit does not link to it.
 *
 *   djvulibre full|third|fit FILE          renders every page once into one reused buffer
 *   djvulibre full|third|fit FILE INDEX    decodes that page, then prints the seconds that all its 512x512 tiles take
 *
 * full: native size. third: subsampled by 3. fit: 1200 pixels wide.
 * Bitonal pages are rendered as 8-bit grey, all others as 24-bit RGB.
 */
#include <libdjvu/ddjvuapi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { TILE = 512 };

static ddjvu_context_t *context;

static void pump(void) {
  ddjvu_message_wait(context);
  while (ddjvu_message_peek(context)) ddjvu_message_pop(context);
}

static ddjvu_page_t *decode(ddjvu_document_t *document, int index) {
  ddjvu_page_t *page = ddjvu_page_create_by_pageno(document, index);
  while (!ddjvu_page_decoding_done(page)) pump();
  if (ddjvu_page_decoding_error(page)) exit(1);
  return page;
}

static ddjvu_rect_t scaled(ddjvu_page_t *page, const char *scale) {
  unsigned width = ddjvu_page_get_width(page), height = ddjvu_page_get_height(page);
  if (!strcmp(scale, "third")) return (ddjvu_rect_t){0, 0, (width + 2) / 3, (height + 2) / 3};
  if (!strcmp(scale, "fit")) return (ddjvu_rect_t){0, 0, 1200, 1200ul * height / width};
  return (ddjvu_rect_t){0, 0, width, height};
}

static void render(ddjvu_page_t *page, ddjvu_rect_t whole, ddjvu_rect_t part) {
  static char *buffer;
  static size_t capacity;
  int gray = ddjvu_page_get_type(page) == DDJVU_PAGETYPE_BITONAL;
  size_t stride = (size_t)part.w * (gray ? 1 : 3);
  if (stride * part.h > capacity) buffer = realloc(buffer, capacity = stride * part.h);
  ddjvu_format_t *format = ddjvu_format_create(gray ? DDJVU_FORMAT_GREY8 : DDJVU_FORMAT_RGB24, 0, 0);
  ddjvu_format_set_row_order(format, 1);
  ddjvu_format_set_y_direction(format, 1);
  ddjvu_page_render(page, DDJVU_RENDER_COLOR, &whole, &part, format, stride, buffer);
  ddjvu_format_release(format);
}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + time.tv_nsec / 1e9;
}

static double time_tiles(ddjvu_page_t *page, ddjvu_rect_t whole) {
  double start = now();
  for (unsigned y = 0; y + TILE <= whole.h; y += TILE)
    for (unsigned x = 0; x + TILE <= whole.w; x += TILE) render(page, whole, (ddjvu_rect_t){x, y, TILE, TILE});
  return now() - start;
}

int main(int argc, char **argv) {
  if (argc != 3 && argc != 4) return fputs("usage: djvulibre full|third|fit FILE [INDEX]\n", stderr), 2;
  context = ddjvu_context_create("bench");
  ddjvu_document_t *document = ddjvu_document_create_by_filename(context, argv[2], 1);
  if (!document) return 1;
  while (!ddjvu_document_decoding_done(document)) pump();
  if (ddjvu_document_decoding_error(document)) return 1;

  if (argc == 4) {
    ddjvu_page_t *page = decode(document, atoi(argv[3]));
    time_tiles(page, scaled(page, argv[1])); /* The first pass warms up. */
    printf("%.9f\n", time_tiles(page, scaled(page, argv[1])));
    return 0;
  }
  for (int index = 0; index < ddjvu_document_get_pagenum(document); index++) {
    ddjvu_page_t *page = decode(document, index);
    render(page, scaled(page, argv[1]), scaled(page, argv[1]));
    ddjvu_page_release(page);
  }
  return 0;
}
