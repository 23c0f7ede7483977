/* A program that uses the whole interface, and prints what it learns. It must print the same on both libraries. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <libdjvu/ddjvuapi.h>
#include <libdjvu/miniexp.h>

#define CHECK(condition) \
  ((condition) ? (void)0 : (fprintf(stderr, "%s:%d: failed: %s\n", __FILE__, __LINE__, #condition), exit(1)))
#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))
#define UNTIL(session, condition) \
  do { \
    while (!(condition)) pump(session); \
  } while (0)

typedef struct {
  ddjvu_context_t *context;
  ddjvu_document_t *document;
  /* Where the files of a streamed document lie. */
  const char *path;
  /* How many messages of each tag have come. */
  int seen[DDJVU_PROGRESS + 1];
} Session;

/* Opens a document and waits until that has succeeded or failed. */
Session open_session(const char *path, int is_streamed);
void close_session(Session *session);
/* Handles the waiting messages; pump waits for one first. */
void drain(Session *session);
void pump(Session *session);
ddjvu_page_t *decoded_page(Session *session, int index);
char *read_file(const char *path, size_t *size);
unsigned hash(const void *bytes, size_t size);
/* A hash of the whole page at this size in RGB, or 0 if there is nothing to draw. */
unsigned picture_hash(ddjvu_page_t *page, unsigned width, unsigned height);
void show(const char *label, miniexp_t expression);

void describe(const char *path, int is_streamed);
void pictures(const char *path);
void expressions(void);
void mappers(void);
void nulls(void);
void lifetimes(const char *path);
void progressive(const char *path);
void many(const char *path, int count);
