// The C++ class keeps its expression through collections.
#include <libdjvu/miniexp.h>

#include <cstring>
#include <vector>

int main() {
  std::vector<minivar_t> kept(1);
  for (int round = 0; round < 100; round++) {
    minivar_t text = miniexp_string("kept");
    kept.push_back(miniexp_cons(text, kept.back()));
    minilisp_gc();
  }
  minivar_t list = kept.back();
  kept.clear();
  minilisp_gc();
  return miniexp_length(list) != 100 || std::strcmp(miniexp_to_str(miniexp_nth(99, list)), "kept") != 0;
}
