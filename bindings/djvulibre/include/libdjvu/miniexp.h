/* The s-expressions of djvukit's C interface, which are those of DjVuLibre 3.5.28. Licence: MIT OR Apache-2.0.
 *
 * An expression is a pointer whose two low bits tell its kind: 0 a pair, or the empty list if it is null; 1 a string or
 * a float; 2 a symbol; 3 an integer. Asking one for what its kind lacks gives zero.
 *
 * Pairs, strings and floats are garbage collected, in calls that make one. These are kept, with all that they lead to:
 * what a minivar_t holds, what a document has handed out, and the 16 that each thread made last. No other may be used
 * after such a call on any thread, unless the collector is locked.
 */
#ifndef MINIEXP_H
#define MINIEXP_H

#include <stddef.h>
#include <stdio.h>

#ifndef MINILISPAPI
#define MINILISPAPI
#endif

#ifdef __cplusplus
class minivar_t;
extern "C" {
#else
typedef struct minivar_s minivar_t;
#endif

#ifndef DDJVUAPI_H
typedef struct miniexp_s *miniexp_t;
#endif

#define miniexp_nil ((miniexp_t)(size_t)0)
/* No expression: it stands for "not yet", for bad syntax and for the end of input. */
#define miniexp_dummy ((miniexp_t)(size_t)2)

static __inline__ int miniexp_listp(miniexp_t e) { return (size_t)e % 4 == 0; }
static __inline__ int miniexp_objectp(miniexp_t e) { return (size_t)e % 4 == 1; }
static __inline__ int miniexp_symbolp(miniexp_t e) { return (size_t)e % 4 == 2; }
static __inline__ int miniexp_numberp(miniexp_t e) { return (size_t)e % 4 == 3; }
static __inline__ int miniexp_consp(miniexp_t e) { return e != miniexp_nil && miniexp_listp(e); }

/* ---- Numbers. Integers have 30 bits, with their sign. */

static __inline__ miniexp_t miniexp_number(int n) { return (miniexp_t)(size_t)(int)((unsigned)n * 4 + 3); }
/* It must be an integer. */
static __inline__ int miniexp_to_int(miniexp_t e) { return (int)(size_t)e >> 2; }

miniexp_t miniexp_floatnum(double number);
int miniexp_floatnump(miniexp_t e);
/* These three take integers and floats alike, and the first makes an integer where it can. */
miniexp_t miniexp_double(double number);
int miniexp_doublep(miniexp_t e);
double miniexp_to_double(miniexp_t e);

/* ---- Symbols. Equal names give equal pointers, and last for ever. */

miniexp_t miniexp_symbol(const char *name);
const char *miniexp_to_name(miniexp_t e);

/* ---- Strings. They are copied in, and what is read out lasts as long as the expression. */

miniexp_t miniexp_string(const char *text);
/* At most `length` bytes of the text. */
miniexp_t miniexp_substring(const char *text, int length);
/* Exactly `length` bytes, which may be NUL. */
miniexp_t miniexp_lstring(size_t length, const char *bytes);
/* The strings of a list, joined. */
miniexp_t miniexp_concat(miniexp_t list);
int miniexp_stringp(miniexp_t e);
const char *miniexp_to_str(miniexp_t e);
/* Gives the length. `bytes` may be null. */
size_t miniexp_to_lstr(miniexp_t e, const char **bytes);

/* The symbol `string` or `floatnum`; the second gives it only if it is the one passed in. */
miniexp_t miniexp_classof(miniexp_t e);
miniexp_t miniexp_isa(miniexp_t e, miniexp_t kind);

/* ---- Lists */

miniexp_t miniexp_cons(miniexp_t car, miniexp_t cdr);
static __inline__ miniexp_t miniexp_car(miniexp_t e) { return miniexp_consp(e) ? ((miniexp_t *)e)[0] : miniexp_nil; }
static __inline__ miniexp_t miniexp_cdr(miniexp_t e) { return miniexp_consp(e) ? ((miniexp_t *)e)[1] : miniexp_nil; }
miniexp_t miniexp_caar(miniexp_t e);
miniexp_t miniexp_cadr(miniexp_t e);
miniexp_t miniexp_cdar(miniexp_t e);
miniexp_t miniexp_cddr(miniexp_t e);
miniexp_t miniexp_caddr(miniexp_t e);
miniexp_t miniexp_cdddr(miniexp_t e);
miniexp_t miniexp_nth(int index, miniexp_t list);
/* -1 for a circle. */
int miniexp_length(miniexp_t list);
/* These change pairs in place. The first two give the new part, and the last the new head. */
miniexp_t miniexp_rplaca(miniexp_t pair, miniexp_t car);
miniexp_t miniexp_rplacd(miniexp_t pair, miniexp_t cdr);
miniexp_t miniexp_reverse(miniexp_t list);

/* ---- The collector */

/* A variable starts as miniexp_nil, and is read and set through its pointer. C++ has the class below. */
minivar_t *minivar_alloc(void);
miniexp_t *minivar_pointer(minivar_t *variable);
void minivar_free(minivar_t *variable);

/* Nothing is collected between these two, which nest. Each gives its argument back, and keeps it safe meanwhile. */
miniexp_t minilisp_acquire_gc_lock(miniexp_t e);
miniexp_t minilisp_release_gc_lock(miniexp_t e);
/* Both collect now, or once the locks are released. */
void minilisp_gc(void);
void minilisp_finish(void);
/* Collects at every chance, so that a missing variable shows at once. */
void minilisp_debug(int on);
/* Prints the number of cells. */
void minilisp_info(void);

/* ---- Reading and printing
 *
 * Numbers and the escapes of strings are C's, with \u and four digits or \U and six. A symbol that would be misread
 * stands between vertical bars. Lists nest at most 400 deep. */

typedef struct miniexp_io_s miniexp_io_t;

struct miniexp_io_s {
  /* As in stdio. */
  int (*fputs)(miniexp_io_t *io, const char *text);
  int (*fgetc)(miniexp_io_t *io);
  int (*ungetc)(miniexp_io_t *io, int byte);
  /* For the use of those functions. The standard ones keep their input file in [0], and their output file in [1]. */
  void *data[4];
  /* Null, or points to the flags below. At first, to minilisp_print_7bits. */
  int *p_flags;
  void *reserved[4];
};

#define miniexp_io_print7bits 0x1        /* Escape all that is not ASCII: in octal, or as the next two allow. */
#define miniexp_io_u4escape 0x2          /* \u */
#define miniexp_io_u6escape 0x4          /* \U */
#define miniexp_io_quotemoresymbols 0x20 /* Bars around every symbol that starts as a number does. */

/* Sets it up for standard input and output. That comes before any other use. */
void miniexp_io_init(miniexp_io_t *io);
void miniexp_io_set_input(miniexp_io_t *io, FILE *file);
void miniexp_io_set_output(miniexp_io_t *io, FILE *file);

/* After bad syntax, the rest of its line is skipped. */
miniexp_t miniexp_read_r(miniexp_io_t *io);
/* "print" adds a newline to "prin", and a second p breaks lines near `width`. Each gives its expression back. */
miniexp_t miniexp_prin_r(miniexp_io_t *io, miniexp_t e);
miniexp_t miniexp_print_r(miniexp_io_t *io, miniexp_t e);
miniexp_t miniexp_pprin_r(miniexp_io_t *io, miniexp_t e, int width);
miniexp_t miniexp_pprint_r(miniexp_io_t *io, miniexp_t e, int width);
/* Prints to a new string: on one line if the width is 0. */
miniexp_t miniexp_pname(miniexp_t e, int width);

/* The same through one shared structure, for one thread at a time. */
extern miniexp_io_t miniexp_io;
extern int minilisp_print_7bits;
void minilisp_set_input(FILE *file);
void minilisp_set_output(FILE *file);
miniexp_t miniexp_read(void);
miniexp_t miniexp_prin(miniexp_t e);
miniexp_t miniexp_print(miniexp_t e);
miniexp_t miniexp_pprin(miniexp_t e, int width);
miniexp_t miniexp_pprint(miniexp_t e, int width);

#ifdef __cplusplus
}

/* Serves as a miniexp_t, and keeps what it holds from the collector. */
class minivar_t {
public:
  minivar_t();
  minivar_t(miniexp_t e);
  minivar_t(const minivar_t &other);
  ~minivar_t();

  minivar_t &operator=(miniexp_t e) { return held = e, *this; }
  minivar_t &operator=(const minivar_t &other) { return *this = other.held; }
  operator miniexp_t &() { return held; }
  miniexp_t *operator&() { return &held; }

private:
  miniexp_t held;
  void *reserved[2];
};
#endif
#endif
