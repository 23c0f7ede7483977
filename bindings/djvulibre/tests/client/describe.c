/* All that a document says, but for its pictures. */
#include "client.h"

static void show_text(const char *label, const char *text) { printf("%s: %s\n", label, text ? text : "(null)"); }

static void show_annotations(miniexp_t annotations) {
  show("annotations", annotations);
  show_text("background", ddjvu_anno_get_bgcolor(annotations));
  show_text("zoom", ddjvu_anno_get_zoom(annotations));
  show_text("mode", ddjvu_anno_get_mode(annotations));
  show_text("across", ddjvu_anno_get_horizalign(annotations));
  show_text("down", ddjvu_anno_get_vertalign(annotations));
  show_text("xmp", ddjvu_anno_get_xmp(annotations));
  miniexp_t *links = ddjvu_anno_get_hyperlinks(annotations), *keys = ddjvu_anno_get_metadata_keys(annotations);
  for (miniexp_t *link = links; *link; link++) show("link", *link);
  /* DjVuLibre's order is that of their addresses. */
  unsigned sum = 0;
  for (miniexp_t *key = keys; *key; key++) {
    const char *name = miniexp_to_name(*key), *value = ddjvu_anno_get_metadata(annotations, *key);
    sum += hash(name, strlen(name)) * hash(value, strlen(value));
  }
  printf("metadata: %08x\n", sum);
  free(links);
  free(keys);
}

static void describe_file(Session *session, int index) {
  ddjvu_fileinfo_t info;
  char *dump;
  CHECK(ddjvu_document_get_fileinfo(session->document, index, &info) == DDJVU_JOB_OK);
  /* DjVuLibre knows a lone page's size only if it happens to have read all of it. */
  if (ddjvu_document_get_type(session->document) == DDJVU_DOCTYPE_SINGLEPAGE) info.size = 0;
  printf("file %c %d %d %s %s %s\n", info.type, info.pageno, info.size, info.id, info.name, info.title);
  if (info.type == 'P') printf("found at %d\n", ddjvu_document_search_pageno(session->document, info.id));
  UNTIL(session, (dump = ddjvu_document_get_filedump(session->document, index)));
  fputs(dump, stdout);
  free(dump);
}

/* A page's size comes before its layout, that before its picture, and a last message after its end. */
static void check_order(Session *session, ddjvu_page_t *page) {
  int infos = 0, layouts = 0, pictures = 0;
  while (infos < 2 || !ddjvu_page_decoding_done(page)) {
    ddjvu_message_any_t any = ddjvu_message_wait(session->context)->m_any;
    if (any.page == page) {
      CHECK(any.document == session->document && any.job == ddjvu_page_job(page));
      CHECK(any.tag != DDJVU_RELAYOUT || (infos > 0 && ddjvu_page_get_width(page) > 0));
      CHECK(any.tag != DDJVU_REDISPLAY || layouts > 0);
      infos += any.tag == DDJVU_PAGEINFO, layouts += any.tag == DDJVU_RELAYOUT, pictures += any.tag == DDJVU_REDISPLAY;
    }
    ddjvu_message_pop(session->context);
  }
  CHECK(layouts == 1 && pictures > 0);
}

static void describe_page(Session *session, int index, int is_streamed) {
  ddjvu_document_t *document = session->document;
  ddjvu_pageinfo_t info;
  miniexp_t found;
  UNTIL(session, ddjvu_document_get_pageinfo(document, index, &info) >= DDJVU_JOB_OK);
  printf("page %d: %dx%d %d dpi, turn %d, v%d\n", index, info.width, info.height, info.dpi, info.rotation, info.version);
  const char *details[] = {"page", "column", "region", "para", "line", "word", NULL};
  for (int detail = 0; detail < COUNT(details); detail++) {
    UNTIL(session, (found = ddjvu_document_get_pagetext(document, index, details[detail])) != miniexp_dummy);
    show("text", found);
    ddjvu_miniexp_release(document, found);
  }
  UNTIL(session, (found = ddjvu_document_get_pageanno(document, index)) != miniexp_dummy);
  show_annotations(found);
  if (ddjvu_document_get_type(document) != DDJVU_DOCTYPE_INDIRECT) CHECK(ddjvu_document_check_pagedata(document, index));

  ddjvu_page_t *page = ddjvu_page_create_by_pageno(document, index);
  if (!is_streamed) check_order(session, page);
  UNTIL(session, ddjvu_page_decoding_done(page));
  printf("job %d: %dx%d %d dpi, gamma %.2f, v%d, type %d, turn %d %d, %08x\n", ddjvu_page_decoding_status(page),
         ddjvu_page_get_width(page), ddjvu_page_get_height(page), ddjvu_page_get_resolution(page),
         ddjvu_page_get_gamma(page), ddjvu_page_get_version(page), ddjvu_page_get_type(page),
         ddjvu_page_get_initial_rotation(page), ddjvu_page_get_rotation(page), picture_hash(page, 101, 143));
  char *description = ddjvu_page_get_long_description(page);
  CHECK(strstr(description, " dpi"));
  free(description);
  ddjvu_page_release(page);

  UNTIL(session, ddjvu_thumbnail_status(document, index, TRUE) >= DDJVU_JOB_OK);
  int width = 90, height = 70, is_ready = ddjvu_thumbnail_render(document, index, &width, &height, NULL, 0, NULL);
  printf("thumbnail %d: %dx%d\n", is_ready, width, height);
}

void describe(const char *path, int is_streamed) {
  Session session = open_session(path, is_streamed);
  ddjvu_document_t *document = session.document;
  int pages = ddjvu_document_get_pagenum(document), files = ddjvu_document_get_filenum(document);
  printf("type %d, %d pages, %d files\n", ddjvu_document_get_type(document), pages, files);
  miniexp_t found;
  UNTIL(&session, (found = ddjvu_document_get_outline(document)) != miniexp_dummy);
  show("outline", found);
  UNTIL(&session, (found = ddjvu_document_get_anno(document, TRUE)) != miniexp_dummy);
  show_annotations(found);
  for (int index = 0; index < pages; index += 1 + pages / 8) describe_page(&session, index, is_streamed);
  for (int index = 0; index < files; index += 1 + files / 12) describe_file(&session, index);

  ddjvu_pageinfo_t page;
  ddjvu_fileinfo_t file;
  CHECK(ddjvu_document_get_pageinfo(document, pages, &page) == DDJVU_JOB_FAILED);
  CHECK(ddjvu_document_get_fileinfo(document, files, &file) == DDJVU_JOB_FAILED);
  CHECK(ddjvu_document_get_pagetext(document, pages, NULL) == miniexp_symbol("failed"));
  CHECK(!ddjvu_page_create_by_pageno(document, pages));
  drain(&session);
  CHECK(session.seen[DDJVU_ERROR] >= 4);
  close_session(&session);
}
