#include "client.h"

char *read_file(const char *path, size_t *size) {
  FILE *file = fopen(path, "rb");
  CHECK(file && fseek(file, 0, SEEK_END) == 0);
  *size = ftell(file);
  char *bytes = malloc(*size + 1);
  rewind(file);
  CHECK(fread(bytes, 1, *size, file) == *size && fclose(file) == 0);
  return bytes;
}

static void feed(Session *session, const struct ddjvu_message_newstream_s *request) {
  char path[4096];
  int folder = strrchr(session->path, '/') + 1 - session->path;
  snprintf(path, sizeof path, "%.*s%s", folder, session->path, request->name);
  CHECK(strncmp(request->url, "test://host/", 12) == 0 && strcmp(strchr(request->url, '?'), "?key=1") == 0);
  size_t size, piece = 3000;
  char *bytes = read_file(path, &size);
  for (size_t at = 0; at < size; at += piece)
    ddjvu_stream_write(request->any.document, request->streamid, bytes + at, size - at < piece ? size - at : piece);
  ddjvu_stream_close(request->any.document, request->streamid, FALSE);
  free(bytes);
}

void drain(Session *session) {
  for (ddjvu_message_t *message; (message = ddjvu_message_peek(session->context));) {
    CHECK(message->m_any.context == session->context);
    session->seen[message->m_any.tag]++;
    if (message->m_any.tag == DDJVU_ERROR) CHECK(*message->m_error.message);
    if (message->m_any.tag == DDJVU_NEWSTREAM && session->path) feed(session, &message->m_newstream);
    ddjvu_message_pop(session->context);
  }
}

void pump(Session *session) {
  ddjvu_message_wait(session->context);
  drain(session);
}

Session open_session(const char *path, int is_streamed) {
  Session session = {.context = ddjvu_context_create("client"), .path = path};
  char url[4096];
  snprintf(url, sizeof url, "test://host%s?key=1", strrchr(path, '/'));
  session.document = is_streamed ? ddjvu_document_create(session.context, url, TRUE)
                                 : ddjvu_document_create_by_filename(session.context, path, TRUE);
  CHECK(session.document);
  UNTIL(&session, session.seen[DDJVU_DOCINFO]);
  CHECK(ddjvu_document_decoding_done(session.document));
  return session;
}

void close_session(Session *session) {
  ddjvu_document_release(session->document);
  ddjvu_context_release(session->context);
}

ddjvu_page_t *decoded_page(Session *session, int index) {
  ddjvu_page_t *page = ddjvu_page_create_by_pageno(session->document, index);
  CHECK(page);
  UNTIL(session, ddjvu_page_decoding_done(page));
  return page;
}

unsigned hash(const void *bytes, size_t size) {
  unsigned sum = 2166136261u;
  for (size_t at = 0; at < size; at++) sum = (sum ^ ((const unsigned char *)bytes)[at]) * 16777619u;
  return sum;
}

unsigned picture_hash(ddjvu_page_t *page, unsigned width, unsigned height) {
  ddjvu_rect_t whole = {0, 0, width, height};
  ddjvu_format_t *format = ddjvu_format_create(DDJVU_FORMAT_RGB24, 0, NULL);
  char *pixels = malloc(3 * width * height);
  int is_drawn = ddjvu_page_render(page, DDJVU_RENDER_COLOR, &whole, &whole, format, 3 * width, pixels);
  unsigned sum = is_drawn ? hash(pixels, 3 * width * height) : 0;
  free(pixels);
  ddjvu_format_release(format);
  return sum;
}

void show(const char *label, miniexp_t expression) {
  printf("%s: ", label);
  miniexp_pprint(expression, 72);
}

/* Prints whether each page can be drawn, and whether an error came with it. */
static void survey(const char *path, int is_streamed) {
  Session session = open_session(path, is_streamed);
  int is_open = !ddjvu_document_decoding_error(session.document);
  printf("%s", is_open ? "open" : session.seen[DDJVU_ERROR] ? "error" : "silent");
  for (int index = 0; is_open && index < ddjvu_document_get_pagenum(session.document); index++) {
    int errors = session.seen[DDJVU_ERROR];
    ddjvu_page_t *page = decoded_page(&session, index);
    drain(&session);
    printf(" %s%s", picture_hash(page, 50, 50) ? "drawn" : "blank", session.seen[DDJVU_ERROR] > errors ? "+error" : "");
    ddjvu_page_release(page);
  }
  puts("");
  close_session(&session);
}

/* Saves or prints a streamed document, and gives the job's status. */
static int output(int is_print, const char *path, const char *name, int count, const char *const *options) {
  Session session = open_session(path, TRUE);
  FILE *file = fopen(name, "wb");
  CHECK(file);
  ddjvu_job_t *job = (is_print ? ddjvu_document_print : ddjvu_document_save)(session.document, file, count, options);
  UNTIL(&session, !job || (ddjvu_job_done(job) && session.seen[DDJVU_PROGRESS]));
  drain(&session);
  int has_failed = !job || ddjvu_job_error(job);
  CHECK(has_failed == (session.seen[DDJVU_ERROR] > 0));
  ddjvu_job_release(job);
  fclose(file);
  close_session(&session);
  return has_failed ? 3 : 0;
}

int main(int count, const char *const *words) {
#define IS(name, least) (count >= 2 + least && strcmp(words[1], name) == 0)
  if (IS("basics", 0)) expressions(), mappers(), nulls();
  else if (IS("describe", 1)) describe(words[2], FALSE), describe(words[2], TRUE);
  else if (IS("pictures", 1)) pictures(words[2]);
  else if (IS("lifetimes", 1)) lifetimes(words[2]);
  else if (IS("progressive", 1)) progressive(words[2]);
  else if (IS("survey", 1)) survey(words[2], FALSE), survey(words[2], TRUE);
  else if (IS("many", 2)) many(words[2], atoi(words[3]));
  else if (IS("save", 2) || IS("print", 2)) return output(IS("print", 2), words[2], words[3], count - 4, words + 4);
  else return fputs("usage: see main.c\n", stderr), 2;
  return 0;
}
