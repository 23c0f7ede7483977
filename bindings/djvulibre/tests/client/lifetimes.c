/* Releasing in any order, work in flight, threads, forks, and data that comes late or never. */
#include <malloc.h>
#include <pthread.h>
#include <sys/wait.h>
#include <unistd.h>

#include "client.h"

static void release_in_any_order(const char *path) {
  const char *orders[] = {"cdp", "cpd", "dcp", "dpc", "pcd", "pdc"};
  for (int round = 0; round < 2 * COUNT(orders); round++) {
    Session session = open_session(path, round % 2);
    ddjvu_page_t *page = ddjvu_page_create_by_pageno(session.document, 0);
    ddjvu_thumbnail_status(session.document, 0, TRUE);
    for (const char *next = orders[round / 2]; *next; next++) {
      if (*next == 'c') ddjvu_context_release(session.context);
      if (*next == 'd') ddjvu_document_release(session.document);
      if (*next == 'p') ddjvu_page_release(page);
    }
  }
}

static unsigned outlive_the_document(const char *path) {
  Session session = open_session(path, FALSE);
  ddjvu_page_t *page = ddjvu_page_create_by_pageno(session.document, 0);
  ddjvu_page_set_user_data(page, &session);
  ddjvu_message_t *shown = ddjvu_message_wait(session.context);
  while (!ddjvu_page_decoding_done(page)) usleep(1000);
  ddjvu_document_release(session.document);
  CHECK(shown->m_any.document == NULL && ddjvu_page_get_user_data(page) == &session);
  ddjvu_context_release(session.context);
  unsigned sum = picture_hash(page, 600, 900);
  ddjvu_page_release(page);
  return sum;
}

typedef struct {
  ddjvu_document_t *document;
  unsigned picture, text;
} Reader;

static void *read_page(void *argument) {
  Reader *reader = argument;
  ddjvu_page_t *page = ddjvu_page_create_by_pageno(reader->document, 0);
  while (!ddjvu_page_decoding_done(page)) usleep(1000);
  reader->picture = picture_hash(page, 600, 900);
  ddjvu_page_release(page);
  for (int round = 0; round < 20; round++) {
    miniexp_t text = ddjvu_document_get_pagetext(reader->document, 0, "page");
    minilisp_gc();
    const char *words = miniexp_to_str(miniexp_nth(5, text));
    reader->text = words ? hash(words, strlen(words)) : 0;
    ddjvu_miniexp_release(reader->document, text);
  }
  return NULL;
}

static void count_call(ddjvu_context_t *context, void *calls) { *(int *)calls += context != NULL; }

static void share_between_threads(const char *path, unsigned picture) {
  Session session = open_session(path, FALSE);
  int calls = 0;
  ddjvu_message_set_callback(session.context, count_call, &calls);
  pthread_t threads[4];
  Reader readers[4];
  for (int at = 0; at < COUNT(threads); at++) {
    readers[at].document = session.document;
    CHECK(pthread_create(&threads[at], NULL, read_page, &readers[at]) == 0);
  }
  for (int at = 0; at < COUNT(threads); at++) {
    CHECK(pthread_join(threads[at], NULL) == 0 && readers[at].picture == picture && readers[at].text == readers[0].text);
  }
  ddjvu_message_set_callback(session.context, NULL, NULL);
  CHECK(calls > 0);
  close_session(&session);
}

/* A job that waits for data ends when its stream does. */
static void starve(const char *path) {
  size_t size;
  char *bytes = read_file(path, &size);
  Session session = {.context = ddjvu_context_create("client")};
  session.document = ddjvu_document_create(session.context, NULL, FALSE);
  CHECK(ddjvu_document_get_outline(session.document) == miniexp_dummy);
  ddjvu_stream_write(session.document, 0, bytes, size / 2);
  UNTIL(&session, ddjvu_document_decoding_done(session.document));
  int last = ddjvu_document_get_pagenum(session.document) - 1;
  ddjvu_page_t *page = ddjvu_page_create_by_pageno(session.document, last);
  CHECK(ddjvu_document_get_pagetext(session.document, last, NULL) == miniexp_dummy && !picture_hash(page, 9, 9));
  ddjvu_stream_close(session.document, 0, TRUE);
  UNTIL(&session, ddjvu_page_decoding_done(page) && session.seen[DDJVU_ERROR]);
  CHECK(ddjvu_page_decoding_error(page));
  ddjvu_page_release(page);
  close_session(&session);
  free(bytes);
}

static void stop_printing(const char *path) {
  Session session = open_session(path, FALSE);
  FILE *file = fopen("/dev/null", "w");
  const char *options[] = {"-page=1-$,1-$,1-$,1-$,1-$,1-$,1-$,1-$"};
  ddjvu_job_t *job = ddjvu_document_print(session.document, file, 1, options);
  ddjvu_job_stop(job);
  UNTIL(&session, ddjvu_job_done(job));
  CHECK(ddjvu_job_status(job) == DDJVU_JOB_STOPPED);
  ddjvu_job_release(job);
  fclose(file);
  close_session(&session);
}

/* The document is a bundle of several pages. */
void lifetimes(const char *path) {
  unsigned picture = outlive_the_document(path);
  /* A child must not inherit a lock from a thread that is just ending. */
  usleep(300000);
  int status, child = fork();
  if (child == 0) {
    /* At an exit, Valgrind would count as lost what the parent's threads held, since a child has none of them. */
    execlp(outlive_the_document(path) == picture ? "true" : "false", "verdict", (char *)NULL);
    _exit(2);
  }
  CHECK(waitpid(child, &status, 0) == child && status == 0);

  share_between_threads(path, picture);
  starve(path);
  stop_printing(path);
  release_in_any_order(path);
  printf("%08x\n", picture);
}

/* The document is one page with several chunks of background. It gets better as they come. */
void progressive(const char *path) {
  size_t size, at = 4 + 12;
  unsigned char *bytes = (unsigned char *)read_file(path, &size);
  Session session = {.context = ddjvu_context_create("client")};
  session.document = ddjvu_document_create(session.context, NULL, FALSE);
  ddjvu_page_t *page = ddjvu_page_create_by_pageno(session.document, 0);
  ddjvu_stream_write(session.document, 0, (char *)bytes, at);
  for (unsigned shown = 0; at < size;) {
    size_t length = 8 + (bytes[at + 5] << 16 | bytes[at + 6] << 8 | bytes[at + 7]);
    length += length % 2 && at + length < size;
    CHECK(!ddjvu_page_decoding_done(page));
    ddjvu_stream_write(session.document, 0, (char *)bytes + at, length);
    if (memcmp(bytes + at, "BG44", 4) == 0) {
      unsigned before = shown;
      UNTIL(&session, session.seen[DDJVU_REDISPLAY] && (shown = picture_hash(page, 300, 200)) != before);
      printf("%08x\n", shown);
    }
    at += length;
  }
  UNTIL(&session, ddjvu_page_decoding_done(page));
  ddjvu_page_release(page);
  close_session(&session);
  free(bytes);
}

static size_t bytes_in_use(void) {
  usleep(100000);
  minilisp_gc();
  struct mallinfo2 heap = mallinfo2();
  return heap.uordblks + heap.hblkhd;
}

/* Valgrind finds what is lost, and this finds what is kept. */
void many(const char *path, int count) {
  Session session = open_session(path, FALSE);
  size_t settled = 0;
  for (int round = 0; round < count; round++) {
    ddjvu_document_release(session.document);
    session.document = round % 2 ? ddjvu_document_create(session.context, "test://host/same.djvu", TRUE)
                                 : ddjvu_document_create_by_filename(session.context, path, TRUE);
    session.path = NULL;
    if (round % 2) {
      size_t size;
      char *bytes = read_file(path, &size);
      ddjvu_stream_write(session.document, 0, bytes, round % 4 == 1 ? size : size / 2);
      free(bytes);
    }
    ddjvu_page_t *page = ddjvu_page_create_by_pageno(session.document, 0);
    if (round % 4 != 3) {
      UNTIL(&session, ddjvu_page_decoding_done(page));
      CHECK(picture_hash(page, 20, 20) && miniexp_consp(ddjvu_document_get_pagetext(session.document, 0, NULL)));
    }
    ddjvu_page_release(page);
    if (round == count / 10 / 4 * 4) settled = bytes_in_use();
  }
  close_session(&session);
  CHECK(bytes_in_use() < settled + 65536);
}
