// htslib reaches the network only through plugins, which it looks for in a system folder and in HTS_PATH.
// These definitions take the place of its plugin loader at link time, so that it finds none.
#include <stddef.h>

void hts_path_itr_setup(void *iterator, const char *path, const char *builtin_path,
                        const char *prefix, size_t prefix_length, const char *suffix, size_t suffix_length) {}

const char *hts_path_itr_next(void *iterator) { return NULL; }

void *load_plugin(void **plugin, const char *file, const char *symbol) { return NULL; }

void close_plugin(void *plugin) {}

const char *hts_plugin_path(void) { return NULL; }
