// Errors are sentences for the user: they name the file, the cause and, where there is one, the
// remedy.
#pragma once

#include <gio/gio.h>
#include <glib/gi18n.h>

#define MI_ERROR (mi_error_quark())
GQuark mi_error_quark(void);

typedef enum {
  MI_ERROR_FORMAT,    // a file is damaged, or is not what it should be
  MI_ERROR_MISMATCH,  // inputs do not fit each other
  MI_ERROR_SETTING,   // a value is out of range or malformed
  MI_ERROR_MISSING,   // an input that the job needs was not given
  MI_ERROR_MEMORY,    // an allocation failed or would be absurd
  MI_ERROR_NO_DEVICE, // no OpenCL device is installed
  MI_ERROR_DEVICE,    // an OpenCL or OpenGL call failed
} MiError;

// For `return mi_fail(error, MI_ERROR_FORMAT, _("“%s” is empty."), path);`
#define mi_fail(error, code, ...) (g_set_error(error, MI_ERROR, code, __VA_ARGS__), FALSE)
#define mi_fail_null(error, code, ...) (g_set_error(error, MI_ERROR, code, __VA_ARGS__), NULL)

gboolean mi_error_is_cancelled(const GError *error);
