/* Every mode, format and setting of a format, as hashes of the buffer. */
#include "client.h"

enum { WIDTH = 157, HEIGHT = 203, STRIDE = 4 * WIDTH + 8 };

static char buffer[HEIGHT * STRIDE];

static ddjvu_format_t *create_format(int number) {
  static struct {
    ddjvu_format_style_t style;
    int count;
    unsigned arguments[216];
  } styles[] = {
      {DDJVU_FORMAT_BGR24, 0, {0}},
      {DDJVU_FORMAT_RGB24, 0, {0}},
      {DDJVU_FORMAT_GREY8, 0, {0}},
      {DDJVU_FORMAT_MSBTOLSB, 0, {0}},
      {DDJVU_FORMAT_LSBTOMSB, 0, {0}},
      {DDJVU_FORMAT_PALETTE8, 216, {0}},
      {DDJVU_FORMAT_RGBMASK16, 3, {0xF800, 0x7E0, 0x1F}},
      {DDJVU_FORMAT_RGBMASK16, 4, {0x1F, 0x3E0, 0x7C00, 0x8000}},
      {DDJVU_FORMAT_RGBMASK32, 3, {0xFF0000, 0xFF00, 0xFF}},
      {DDJVU_FORMAT_RGBMASK32, 4, {0xFF0000, 0xFF00, 0xFF, 0xFF000000}},
      {DDJVU_FORMAT_RGBMASK32, 4, {0xFF, 0xFF00, 0xFF0000, 0xFFFFFFFF}},
      {DDJVU_FORMAT_RGBMASK32, 3, {0x3FF00000, 0xFFC00, 0x3FF}},
  };
  if (number >= COUNT(styles)) return NULL;
  for (int at = 0; styles[number].count == 216 && at < 216; at++) styles[number].arguments[at] = 255 - at;
  return ddjvu_format_create(styles[number].style, styles[number].count, styles[number].arguments);
}

/* Each setting comes on top of the ones before. */
static int change(ddjvu_format_t *format, int is_palette, int step) {
  switch (step) {
  case 0: return 1;
  case 1: return ddjvu_format_set_row_order(format, TRUE), 1;
  case 2: return ddjvu_format_set_gamma(format, 1.6), 1;
  /* With a palette, DjVuLibre confuses the red and the blue of a mask's white. */
  case 3: return ddjvu_format_set_white(format, 190, 230, is_palette ? 190 : 250), 1;
  case 4: return ddjvu_format_set_ditherbits(format, 8), 1;
  case 5: return ddjvu_format_set_ditherbits(format, 16), 1;
  case 6: return ddjvu_format_set_y_direction(format, TRUE), 1;
  default: return 0;
  }
}

static void draw(ddjvu_page_t *page, int mode, ddjvu_rect_t whole, ddjvu_rect_t part, ddjvu_format_t *format) {
  memset(buffer, 0x55, sizeof buffer);
  int is_drawn = ddjvu_page_render(page, mode, &whole, &part, format, STRIDE, buffer);
  printf(" %d:%08x", is_drawn, hash(buffer, sizeof buffer));
}

static void draw_thumbnail(Session *session, int index, ddjvu_format_t *format) {
  int width = WIDTH, height = HEIGHT;
  memset(buffer, 0x55, sizeof buffer);
  CHECK(ddjvu_thumbnail_render(session->document, index, &width, &height, format, STRIDE, buffer));
  printf(" t:%08x", hash(buffer, sizeof buffer));
}

void pictures(const char *path) {
  Session session = open_session(path, FALSE);
  int count = ddjvu_document_get_pagenum(session.document);
  for (int index = 0; index < count; index += 1 + count / 4) {
    /* Only a stored thumbnail is ready before its page has been decoded, and only that is the same in both. */
    int is_stored = ddjvu_thumbnail_status(session.document, index, FALSE) == DDJVU_JOB_OK;
    ddjvu_page_t *page = decoded_page(&session, index);
    ddjvu_rect_t whole = {0, 0, WIDTH, HEIGHT}, moved = {-20, 30, 900, 1100}, part = {300, 700, 99, 77};
    ddjvu_format_t *format;
    for (int number = 0; (format = create_format(number)); number++) {
      printf("page %d, format %d:", index, number);
      for (int step = 0; change(format, number == 5, step); step++) {
        draw(page, DDJVU_RENDER_COLOR, whole, whole, format);
        if (is_stored && ddjvu_document_get_type(session.document) != DDJVU_DOCTYPE_SINGLEPAGE)
          draw_thumbnail(&session, index, format);
      }
      puts("");
      ddjvu_format_release(format);
    }

    format = create_format(1);
    for (int turn = 0; turn < 4; turn++) {
      ddjvu_page_set_rotation(page, turn);
      ddjvu_format_set_y_direction(format, turn / 2);
      printf("page %d, turn %d: %dx%d", index, turn, ddjvu_page_get_width(page), ddjvu_page_get_height(page));
      for (int mode = 0; mode <= DDJVU_RENDER_FOREGROUND; mode++) draw(page, mode, whole, whole, format);
      /* DjVuLibre's tiles of colour layers have seams, and ours have none. */
      draw(page, DDJVU_RENDER_MASKONLY, moved, part, format);
      draw(page, DDJVU_RENDER_COLOR, whole, part, format);
      puts("");
    }
    ddjvu_format_release(format);
    ddjvu_page_release(page);
  }
  close_session(&session);
}
