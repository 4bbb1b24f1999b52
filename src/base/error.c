#include "base/error.h"

G_DEFINE_QUARK(michelo_error, mi_error)

gboolean mi_error_is_cancelled(const GError *error) {
  return g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
}
