/* The C interface of djvukit, which is that of DjVuLibre 3.5.28. Licence: MIT OR Apache-2.0.
 *
 * A context has documents, and a document has pages. Work goes on in the background, and reports to the context's
 * queue of messages, which the program must empty:
 *
 *     ddjvu_page_t *page = ddjvu_page_create_by_pageno(document, 0);
 *     while (!ddjvu_page_decoding_done(page)) {
 *       ddjvu_message_wait(context);
 *       while (ddjvu_message_peek(context)) ddjvu_message_pop(context);
 *     }
 *
 * - Any thread may call any function. A handle must not be used once it has been released, nor a format or a mapper
 *   while another thread changes it. Handles may be released in any order, and with work in flight.
 * - A null handle does nothing, and gives a result that means "unknown" or "failed".
 * - The cause of a failure comes as a DDJVU_ERROR message.
 * - Pages count from 0. Strings are UTF-8, and file names are bytes.
 */
#ifndef DDJVUAPI_H
#define DDJVUAPI_H

#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>

#ifdef __cplusplus
extern "C" {
#endif

#define DDJVUAPI_VERSION 23
#ifndef DDJVUAPI
#define DDJVUAPI
#endif
#ifndef TRUE
#define TRUE 1
#endif
#ifndef FALSE
#define FALSE 0
#endif

typedef struct ddjvu_context_s ddjvu_context_t;
typedef struct ddjvu_job_s ddjvu_job_t;
typedef struct ddjvu_document_s ddjvu_document_t;
typedef struct ddjvu_page_s ddjvu_page_t;
typedef struct ddjvu_format_s ddjvu_format_t;
typedef struct ddjvu_rectmapper_s ddjvu_rectmapper_t;
typedef struct ddjvu_rect_s ddjvu_rect_t;
typedef union ddjvu_message_s ddjvu_message_t;
#ifndef MINIEXP_H
typedef struct miniexp_s *miniexp_t;
#endif

/* ---- Versions */

/* "DjVuLibre-3.5.28": the version whose interface this is. */
const char *ddjvu_get_version_string(void);
/* djvukit's own version. DjVuLibre lacks this function, so dlsym tells the two apart by it. */
const char *ddjvu_djvukit_version(void);
/* The newest version of the file format that is understood in full. */
int ddjvu_code_get_version(void);

/* ---- Contexts */

/* The program's name is not used. */
ddjvu_context_t *ddjvu_context_create(const char *program);
/* Its documents go on working, but its callback is called no more. */
void ddjvu_context_release(ddjvu_context_t *context);

/* The cache keeps decoded layers beyond those that page handles hold: 10 MiB at first. A size of 0 is ignored. */
void ddjvu_cache_set_size(ddjvu_context_t *context, unsigned long bytes);
unsigned long ddjvu_cache_get_size(ddjvu_context_t *context);
void ddjvu_cache_clear(ddjvu_context_t *context);

/* ---- Jobs. Documents and pages are jobs too, at the same address. */

typedef enum {
  DDJVU_JOB_NOTSTARTED,
  DDJVU_JOB_STARTED,
  DDJVU_JOB_OK,
  DDJVU_JOB_FAILED,
  DDJVU_JOB_STOPPED
} ddjvu_status_t;

/* A message follows every change of status. */
ddjvu_status_t ddjvu_job_status(ddjvu_job_t *job);
/* The job ends soon, as DDJVU_JOB_STOPPED unless it finishes first. */
void ddjvu_job_stop(ddjvu_job_t *job);
void ddjvu_job_set_user_data(ddjvu_job_t *job, void *data);
void *ddjvu_job_get_user_data(ddjvu_job_t *job);
/* Waiting messages about it are dropped, and the one that has been shown loses its pointers to it. Saving and printing
 * go on. A document's streams end, and its pages remain usable. */
void ddjvu_job_release(ddjvu_job_t *job);

ddjvu_job_t *ddjvu_document_job(ddjvu_document_t *document);
ddjvu_job_t *ddjvu_page_job(ddjvu_page_t *page);

#define ddjvu_job_done(j) (ddjvu_job_status(j) >= DDJVU_JOB_OK)
#define ddjvu_job_error(j) (ddjvu_job_status(j) >= DDJVU_JOB_FAILED)

#define ddjvu_document_decoding_status(d) ddjvu_job_status(ddjvu_document_job(d))
#define ddjvu_document_decoding_done(d) ddjvu_job_done(ddjvu_document_job(d))
#define ddjvu_document_decoding_error(d) ddjvu_job_error(ddjvu_document_job(d))
#define ddjvu_document_set_user_data(d, data) ddjvu_job_set_user_data(ddjvu_document_job(d), data)
#define ddjvu_document_get_user_data(d) ddjvu_job_get_user_data(ddjvu_document_job(d))
#define ddjvu_document_release(d) ddjvu_job_release(ddjvu_document_job(d))

#define ddjvu_page_decoding_status(p) ddjvu_job_status(ddjvu_page_job(p))
#define ddjvu_page_decoding_done(p) ddjvu_job_done(ddjvu_page_job(p))
#define ddjvu_page_decoding_error(p) ddjvu_job_error(ddjvu_page_job(p))
#define ddjvu_page_set_user_data(p, data) ddjvu_job_set_user_data(ddjvu_page_job(p), data)
#define ddjvu_page_get_user_data(p) ddjvu_job_get_user_data(ddjvu_page_job(p))
#define ddjvu_page_release(p) ddjvu_job_release(ddjvu_page_job(p))

/* ---- Messages */

typedef enum {
  DDJVU_ERROR,     /* Something failed, or a page is shown with damage. */
  DDJVU_INFO,      /* Something was amiss, and has been worked around. */
  DDJVU_NEWSTREAM, /* The document wants a file. */
  DDJVU_DOCINFO,   /* The document's job has ended. */
  DDJVU_PAGEINFO,  /* A page's size is known, or its job has ended. Without a page: ask again what had no answer. */
  DDJVU_RELAYOUT,  /* A page's size is known. It comes after the first DDJVU_PAGEINFO. */
  DDJVU_REDISPLAY, /* A page can be drawn, or drawn better. */
  DDJVU_CHUNK,     /* One of a page's chunks has been decoded. */
  DDJVU_THUMBNAIL, /* A thumbnail's status has become final. */
  DDJVU_PROGRESS   /* Saving or printing has got further, or ended. */
} ddjvu_message_tag_t;

/* Handles that the message is not about are null. */
typedef struct ddjvu_message_any_s {
  ddjvu_message_tag_t tag;
  ddjvu_context_t *context;
  ddjvu_document_t *document;
  ddjvu_page_t *page;
  ddjvu_job_t *job;
} ddjvu_message_any_t;

/* The last three fields are always zero. */
struct ddjvu_message_error_s { ddjvu_message_any_t any; const char *message, *function, *filename; int lineno; };
struct ddjvu_message_info_s { ddjvu_message_any_t any; const char *message; };
/* The file's name, and its URL beside the document's, if that has one. Stream 0 is the document itself. */
struct ddjvu_message_newstream_s { ddjvu_message_any_t any; int streamid; const char *name, *url; };
struct ddjvu_message_docinfo_s { ddjvu_message_any_t any; };
struct ddjvu_message_pageinfo_s { ddjvu_message_any_t any; };
struct ddjvu_message_relayout_s { ddjvu_message_any_t any; };
struct ddjvu_message_redisplay_s { ddjvu_message_any_t any; };
struct ddjvu_message_chunk_s { ddjvu_message_any_t any; const char *chunkid; };
struct ddjvu_message_thumbnail_s { ddjvu_message_any_t any; int pagenum; };
struct ddjvu_message_progress_s { ddjvu_message_any_t any; ddjvu_status_t status; int percent; };

union ddjvu_message_s {
  struct ddjvu_message_any_s m_any;
  struct ddjvu_message_error_s m_error;
  struct ddjvu_message_info_s m_info;
  struct ddjvu_message_newstream_s m_newstream;
  struct ddjvu_message_docinfo_s m_docinfo;
  struct ddjvu_message_pageinfo_s m_pageinfo;
  struct ddjvu_message_relayout_s m_relayout;
  struct ddjvu_message_redisplay_s m_redisplay;
  struct ddjvu_message_chunk_s m_chunk;
  struct ddjvu_message_thumbnail_s m_thumbnail;
  struct ddjvu_message_progress_s m_progress;
};

/* Show the oldest message, which stays valid until it is popped. With none, peek gives null and wait blocks. */
ddjvu_message_t *ddjvu_message_peek(ddjvu_context_t *context);
ddjvu_message_t *ddjvu_message_wait(ddjvu_context_t *context);
/* Drops the message that has been shown. */
void ddjvu_message_pop(ddjvu_context_t *context);

/* The callback runs after each new message, on any thread but on one at a time. It should only wake the program's
 * event loop, and must not call this library. Once another has been set, it is no longer running. */
typedef void (*ddjvu_message_callback_t)(ddjvu_context_t *context, void *closure);
void ddjvu_message_set_callback(ddjvu_context_t *context, ddjvu_message_callback_t callback, void *closure);

/* ---- Documents */

/* Null if the file cannot be read; "-" is standard input. Without `cache`, only shape dictionaries are kept. */
ddjvu_document_t *ddjvu_document_create_by_filename(ddjvu_context_t *context, const char *filename, int cache);
ddjvu_document_t *ddjvu_document_create_by_filename_utf8(ddjvu_context_t *context, const char *filename, int cache);

/* A document whose files the program supplies, each after a DDJVU_NEWSTREAM, and stream 0 at once if it likes. The URL
 * may be null, and is never fetched. Such a document always uses the cache. */
ddjvu_document_t *ddjvu_document_create(ddjvu_context_t *context, const char *url, int cache);
void ddjvu_stream_write(ddjvu_document_t *document, int streamid, const char *data, unsigned long length);
/* What is still missing then counts as truncated, with or without `stop`. */
void ddjvu_stream_close(ddjvu_document_t *document, int streamid, int stop);

typedef enum {
  DDJVU_DOCTYPE_UNKNOWN,
  DDJVU_DOCTYPE_SINGLEPAGE,
  DDJVU_DOCTYPE_BUNDLED,
  DDJVU_DOCTYPE_INDIRECT,
  DDJVU_DOCTYPE_OLD_BUNDLED, /* Never given: the obsolete forms count as the two above. */
  DDJVU_DOCTYPE_OLD_INDEXED
} ddjvu_document_type_t;

/* Until the document is open: unknown, 1 and 0. */
ddjvu_document_type_t ddjvu_document_get_type(ddjvu_document_t *document);
int ddjvu_document_get_pagenum(ddjvu_document_t *document);
int ddjvu_document_get_filenum(ddjvu_document_t *document);
/* The page with this id, name, title or number from 1; or -1. */
int ddjvu_document_search_pageno(ddjvu_document_t *document, const char *name);
/* Whether all of a page's own file has come. If not, a DDJVU_PAGEINFO will say when. It asks for no stream. */
int ddjvu_document_check_pagedata(ddjvu_document_t *document, int pageno);

/* The strings last as long as the document. */
typedef struct ddjvu_fileinfo_s {
  char type;  /* P: page, T: thumbnails, S: shared annotations, I: other shared data. */
  int pageno; /* Or -1. */
  int size;   /* As the directory has it, if there is one; -1 if unknown. */
  const char *id, *name, *title;
} ddjvu_fileinfo_t;

/* The size is as displayed. The rotation counts quarter turns against the clock. */
typedef struct ddjvu_pageinfo_s {
  int width, height, dpi, rotation, version;
} ddjvu_pageinfo_t;

/* While data is missing, these and the functions below give DDJVU_JOB_STARTED, null or miniexp_dummy, and ask for the
 * streams that they need. Call them again after a DDJVU_DOCINFO or a DDJVU_PAGEINFO. */
#define ddjvu_document_get_fileinfo(d, n, info) ddjvu_document_get_fileinfo_imp(d, n, info, sizeof(ddjvu_fileinfo_t))
#define ddjvu_document_get_pageinfo(d, n, info) ddjvu_document_get_pageinfo_imp(d, n, info, sizeof(ddjvu_pageinfo_t))
ddjvu_status_t ddjvu_document_get_fileinfo_imp(ddjvu_document_t *, int fileno, ddjvu_fileinfo_t *, unsigned int size);
ddjvu_status_t ddjvu_document_get_pageinfo_imp(ddjvu_document_t *, int pageno, ddjvu_pageinfo_t *, unsigned int size);

/* The chunks of one component, as djvudump lists them. Free the text with free(). */
char *ddjvu_document_get_pagedump(ddjvu_document_t *document, int pageno);
char *ddjvu_document_get_filedump(ddjvu_document_t *document, int fileno);

/* ---- Outlines, text and annotations, in the syntax of djvused. See miniexp.h.
 *
 * Each is miniexp_nil if there is none, or the symbol `failed` or `stopped`. It is safe from the collector until it is
 * released, or the document and all its pages are. */

/* (bookmarks ("title" "target" children...) ...) */
miniexp_t ddjvu_document_get_outline(ddjvu_document_t *document);
/* (page left bottom right top zones...), where a zone without zones ends with its text. Boxes are on the unrotated
 * page. The finest zones are those of `detail`: page, column, region, para, line, word, or null for all. */
miniexp_t ddjvu_document_get_pagetext(ddjvu_document_t *document, int pageno, const char *detail);
/* A list of forms, with those that the page includes. Areas are on the page as displayed. */
miniexp_t ddjvu_document_get_pageanno(ddjvu_document_t *document, int pageno);
/* The shared annotations, if `compat` is set. */
miniexp_t ddjvu_document_get_anno(ddjvu_document_t *document, int compat);
void ddjvu_miniexp_release(ddjvu_document_t *document, miniexp_t expression);

/* Settings in a list of annotations, or null. The strings last as long as the list. */
const char *ddjvu_anno_get_bgcolor(miniexp_t annotations);
const char *ddjvu_anno_get_zoom(miniexp_t annotations);
const char *ddjvu_anno_get_mode(miniexp_t annotations);
const char *ddjvu_anno_get_horizalign(miniexp_t annotations);
const char *ddjvu_anno_get_vertalign(miniexp_t annotations);
const char *ddjvu_anno_get_xmp(miniexp_t annotations);
const char *ddjvu_anno_get_metadata(miniexp_t annotations, miniexp_t key);
/* The (maparea ...) forms, and the symbols that are keys of metadata. Each array ends with null; free it with free(). */
miniexp_t *ddjvu_anno_get_hyperlinks(miniexp_t annotations);
miniexp_t *ddjvu_anno_get_metadata_keys(miniexp_t annotations);

/* ---- Pages */

/* Start decoding a page, even before the document is open. Null if it is open and has no such page. */
ddjvu_page_t *ddjvu_page_create_by_pageno(ddjvu_document_t *document, int pageno);
ddjvu_page_t *ddjvu_page_create_by_pageid(ddjvu_document_t *document, const char *id);

/* Before the first DDJVU_PAGEINFO the size is 0, and the others have usual values. The size follows the rotation. */
int ddjvu_page_get_width(ddjvu_page_t *page);
int ddjvu_page_get_height(ddjvu_page_t *page);
int ddjvu_page_get_resolution(ddjvu_page_t *page);
double ddjvu_page_get_gamma(ddjvu_page_t *page);
int ddjvu_page_get_version(ddjvu_page_t *page);

typedef enum {
  DDJVU_PAGETYPE_UNKNOWN,
  DDJVU_PAGETYPE_BITONAL,
  DDJVU_PAGETYPE_PHOTO,
  DDJVU_PAGETYPE_COMPOUND
} ddjvu_page_type_t;

/* It may change until the page's job has ended. */
ddjvu_page_type_t ddjvu_page_get_type(ddjvu_page_t *page);

/* Text for people: one line, or with a line for each layer too. Free it with free(). */
char *ddjvu_page_get_short_description(ddjvu_page_t *page);
char *ddjvu_page_get_long_description(ddjvu_page_t *page);

/* Against the clock. */
typedef enum { DDJVU_ROTATE_0, DDJVU_ROTATE_90, DDJVU_ROTATE_180, DDJVU_ROTATE_270 } ddjvu_page_rotation_t;

/* A rotation that is set takes the place of the initial one, which is the file's. */
void ddjvu_page_set_rotation(ddjvu_page_t *page, ddjvu_page_rotation_t rotation);
ddjvu_page_rotation_t ddjvu_page_get_rotation(ddjvu_page_t *page);
ddjvu_page_rotation_t ddjvu_page_get_initial_rotation(ddjvu_page_t *page);

/* ---- Pixel formats */

typedef enum {
  DDJVU_FORMAT_BGR24,
  DDJVU_FORMAT_RGB24,
  DDJVU_FORMAT_RGBMASK16, /* Arguments: the bits of red, green and blue, and optionally bits to flip at the end. */
  DDJVU_FORMAT_RGBMASK32, /* The same. */
  DDJVU_FORMAT_GREY8,
  DDJVU_FORMAT_PALETTE8, /* Arguments: the 216 bytes for 6 levels each of red, green and (changing fastest) blue. */
  DDJVU_FORMAT_MSBTOLSB, /* One bit a pixel, and 1 is black. */
  DDJVU_FORMAT_LSBTOMSB
} ddjvu_format_style_t;

/* Null if the arguments do not suit the style. */
ddjvu_format_t *ddjvu_format_create(ddjvu_format_style_t style, int count, unsigned int *arguments);
void ddjvu_format_release(ddjvu_format_t *format);
/* At first, both the buffer's rows and the y of rectangles run from the bottom up. */
void ddjvu_format_set_row_order(ddjvu_format_t *format, int top_to_bottom);
void ddjvu_format_set_y_direction(ddjvu_format_t *format, int top_to_bottom);
/* Colour is dithered to 6 levels for a screen of 8 to 14 bits, and to 32 for one of 15 to 23. At first, the style's. */
void ddjvu_format_set_ditherbits(ddjvu_format_t *format, int bits);
/* The display's gamma, from 0.5 to 5; at first 2.2. */
void ddjvu_format_set_gamma(ddjvu_format_t *format, double gamma);
/* The colour of paper. Note the order. */
void ddjvu_format_set_white(ddjvu_format_t *format, unsigned char blue, unsigned char green, unsigned char red);

/* ---- Drawing */

typedef enum {
  DDJVU_RENDER_COLOR,      /* All layers, or else the mask. */
  DDJVU_RENDER_BLACK,      /* The mask, or else the picture. */
  DDJVU_RENDER_COLORONLY,  /* All layers, unless there is only a mask. */
  DDJVU_RENDER_MASKONLY,   /* The mask. */
  DDJVU_RENDER_BACKGROUND, /* The background. */
  DDJVU_RENDER_FOREGROUND  /* The mask in its colours. */
} ddjvu_render_mode_t;

struct ddjvu_rect_s {
  int x, y;
  unsigned int w, h;
};

/* Scales the page to fill `whole`, and draws `part`, which must lie within that, from what has been decoded so far.
 * The buffer holds part->h rows, `stride` bytes apart. Nothing else may use it during the call, not even between its
 * rows. Gives 2 for colour layers, 1 for a mask, and 0 for nothing. */
int ddjvu_page_render(ddjvu_page_t *page, ddjvu_render_mode_t mode, const ddjvu_rect_t *whole, const ddjvu_rect_t *part,
                      const ddjvu_format_t *format, unsigned long stride, char *buffer);

/* A stored thumbnail is ready at once. With `start`, any other is made in the background. */
ddjvu_status_t ddjvu_thumbnail_status(ddjvu_document_t *document, int pageno, int start);
/* Shrinks *width or *height to the thumbnail's shape, and draws it unless the buffer is null. The buffer holds the
 * size that was passed in. Gives FALSE if the thumbnail is not ready. */
int ddjvu_thumbnail_render(ddjvu_document_t *document, int pageno, int *width, int *height,
                           const ddjvu_format_t *format, unsigned long stride, char *buffer);

/* ---- Mapping coordinates */

/* Stretches one rectangle onto another. Null if either has no area. */
ddjvu_rectmapper_t *ddjvu_rectmapper_create(ddjvu_rect_t *input, ddjvu_rect_t *output);
/* Adds quarter turns of the input against the clock, and then mirrors the output's axes. */
void ddjvu_rectmapper_modify(ddjvu_rectmapper_t *mapper, int turns, int mirror_x, int mirror_y);
void ddjvu_rectmapper_release(ddjvu_rectmapper_t *mapper);
void ddjvu_map_point(ddjvu_rectmapper_t *mapper, int *x, int *y);
void ddjvu_map_rect(ddjvu_rectmapper_t *mapper, ddjvu_rect_t *rect);
void ddjvu_unmap_point(ddjvu_rectmapper_t *mapper, int *x, int *y);
void ddjvu_unmap_rect(ddjvu_rectmapper_t *mapper, ddjvu_rect_t *rect);

/* ---- Saving and printing
 *
 * Each gives a job to release, or null for a bad option. The file must stay open until the job has ended. */

/* Writes PostScript. The options are those of djvups, such as "-page=1-4". */
ddjvu_job_t *ddjvu_document_print(ddjvu_document_t *document, FILE *file, int count, const char *const *options);
/* Writes a bundled document. "-pages=1,3-5" keeps only those, in their order in the document. "-indirect=NAME" writes
 * an index of that name with the other files beside it, and needs no file. */
ddjvu_job_t *ddjvu_document_save(ddjvu_document_t *document, FILE *file, int count, const char *const *options);

#ifdef __cplusplus
}
#endif
#endif
