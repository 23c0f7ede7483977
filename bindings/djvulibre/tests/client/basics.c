/* What needs no document: expressions, mappers and null handles. */
#include "client.h"

static unsigned next_random(unsigned limit) {
  static unsigned state = 1;
  state = state * 1103515245 + 12345;
  return (state >> 16) % limit;
}

static miniexp_t random_expression(int depth) {
  const char *words[] = {"a", "word", "two words", "12", "1x", "\xC3\xA9\xF0\x9F\x98\x80\xFF", "\"\\\t\1", "a|b", "-"};
  switch (next_random(depth > 0 ? 6 : 4)) {
  case 0: return miniexp_number((int)next_random(20000) - 999);
  case 1: return miniexp_symbol(words[next_random(COUNT(words))]);
  case 2: return miniexp_string(words[next_random(COUNT(words))]);
  case 3: return miniexp_double(next_random(100) / 4.0);
  }
  miniexp_t list = next_random(8) ? miniexp_nil : miniexp_symbol("tail");
  for (int left = next_random(7); left > 0; left--) list = miniexp_cons(random_expression(depth - 1), list);
  return list;
}

static void read_all(const char *text) {
  miniexp_io_t io;
  miniexp_io_init(&io);
  FILE *file = fmemopen((void *)text, strlen(text), "r");
  miniexp_io_set_input(&io, file);
  while (!feof(file)) miniexp_print_r(&io, miniexp_read_r(&io));
  fclose(file);
}

static void survive_collections(void) {
  minivar_t *variable = minivar_alloc();
  miniexp_t *list = minivar_pointer(variable);
  minilisp_debug(TRUE);
  for (int at = 0; at < 60; at++) *list = miniexp_cons(miniexp_cons(miniexp_string("x"), miniexp_number(at)), *list);
  miniexp_t recent = miniexp_string("recent");
  for (int at = 0; at < 40; at++) miniexp_double(at);
  show("numbers push out no cell", recent);
  minilisp_debug(FALSE);
  *list = miniexp_reverse(*list);
  for (int at = 0; at < 50000; at++) miniexp_cons(miniexp_nil, miniexp_nil);
  minilisp_gc();
  show("kept", *list);
  miniexp_t parts[] = {miniexp_caar(*list), miniexp_cdar(*list), miniexp_cadr(*list), miniexp_caddr(*list),
                       miniexp_nth(59, *list), miniexp_nth(60, *list), miniexp_car(miniexp_cdddr(*list))};
  for (int at = 0; at < COUNT(parts); at++) show("part", parts[at]);
  printf("length %d", miniexp_length(*list));
  miniexp_rplaca(*list, miniexp_number(0));
  miniexp_rplacd(miniexp_cddr(*list), *list);
  minilisp_gc();
  printf(", and as a circle %d\n", miniexp_length(*list));
  minivar_free(variable);
}

void expressions(void) {
  survive_collections();
  minilisp_acquire_gc_lock(miniexp_nil);
  miniexp_io_t io;
  miniexp_io_init(&io);
  int flags;
  io.p_flags = &flags;
  for (int round = 0; round < 400; round++) {
    flags = next_random(8) | next_random(2) * miniexp_io_quotemoresymbols;
    miniexp_t expression = random_expression(4);
    puts(miniexp_to_str(miniexp_pname(expression, 0)));
    miniexp_pprint_r(&io, expression, 1 + next_random(80));
  }
  read_all("(a . b) (a . (b)) 010 0x1f 08 1e3 +1 - 1.5 .5 -inf 536870912 12px |a||b| a|b c|d ) #fff (a . b c) lost\n"
           "\"\\x41\\101\\q\\e\\u00e9\\ud83d\\ude00\\U01F600\\0b\\v\\\n\" (a \xC3\xA9) lost\nfound ##a lost\n(open");

  const char *bytes;
  miniexp_t joined = miniexp_concat(miniexp_cons(miniexp_substring("abcd", 2), miniexp_cons(miniexp_lstring(3, "x\0y"), 0)));
  printf("%zu bytes, %d %d %g\n", miniexp_to_lstr(joined, &bytes), miniexp_stringp(joined), miniexp_doublep(joined),
         miniexp_to_double(miniexp_number(-5)));
  show("class", miniexp_cons(miniexp_classof(joined), miniexp_isa(miniexp_floatnum(2), miniexp_symbol("floatnum"))));
  CHECK(minilisp_release_gc_lock(joined) == joined && strcmp(bytes, "abx") == 0);
}

static ddjvu_rect_t random_rect(void) {
  int x = (int)next_random(2000) - 1000, y = (int)next_random(2000) - 1000;
  unsigned w = 1 + next_random(3000), h = 1 + next_random(3000);
  return (ddjvu_rect_t){x, y, w, h};
}

void mappers(void) {
  for (int round = 0; round < 300; round++) {
    ddjvu_rect_t input = random_rect(), output = random_rect(), there = random_rect(), back = there;
    ddjvu_rectmapper_t *mapper = ddjvu_rectmapper_create(&input, &output);
    for (int left = next_random(3); left > 0; left--) {
      int bits = next_random(32);
      ddjvu_rectmapper_modify(mapper, bits / 4 - 3, bits & 1, bits / 2 & 1);
    }
    ddjvu_map_rect(mapper, &there);
    ddjvu_unmap_rect(mapper, &back);
    ddjvu_map_point(mapper, &output.x, &output.y);
    ddjvu_unmap_point(mapper, &input.x, &input.y);
    printf("%d %d %u %u, %d %d %u %u, %d %d, %d %d\n", there.x, there.y, there.w, there.h, back.x, back.y, back.w, back.h,
           output.x, output.y, input.x, input.y);
    ddjvu_rectmapper_release(mapper);
  }
}

/* The calls in which DjVuLibre survives a null handle. */
void nulls(void) {
  ddjvu_context_release(NULL);
  ddjvu_job_release(NULL);
  ddjvu_job_stop(NULL);
  ddjvu_job_set_user_data(NULL, "");
  ddjvu_format_release(NULL);
  ddjvu_rectmapper_release(NULL);
  ddjvu_rectmapper_modify(NULL, 1, 0, 0);
  printf("%d %p %d %d %d %d %d %.1f\n", ddjvu_job_status(NULL), ddjvu_job_get_user_data(NULL), ddjvu_page_get_width(NULL),
         ddjvu_page_get_height(NULL), ddjvu_page_get_resolution(NULL), ddjvu_page_get_type(NULL),
         ddjvu_page_get_rotation(NULL), ddjvu_page_get_gamma(NULL));
  unsigned gap[] = {5, 2, 8};
  CHECK(!ddjvu_format_create(DDJVU_FORMAT_RGBMASK32, 3, gap) && !ddjvu_format_create(DDJVU_FORMAT_RGB24, 3, gap));

  ddjvu_context_t *context = ddjvu_context_create(NULL);
  ddjvu_cache_set_size(context, 0);
  printf("%s %d %lu\n", ddjvu_get_version_string(), ddjvu_code_get_version(), ddjvu_cache_get_size(context));
  ddjvu_cache_set_size(context, 12345);
  ddjvu_cache_clear(context);
  CHECK(ddjvu_cache_get_size(context) == 12345 && !ddjvu_message_peek(context));
  CHECK(!ddjvu_document_create_by_filename_utf8(context, "/no/such.djvu", TRUE));
  /* A message that has not been shown is not popped. */
  ddjvu_message_pop(context);
  ddjvu_message_t *message = ddjvu_message_peek(context);
  CHECK(message && message->m_any.tag == DDJVU_ERROR && strstr(message->m_error.message, "such.djvu"));
  ddjvu_context_release(context);
}
