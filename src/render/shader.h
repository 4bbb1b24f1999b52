// The programs of ui/render, for the current context.
#pragma once

#include "render/gl.h"

// 0 on failure, with the compiler's log in the error.
GLuint mi_shader_new(const char *fragment_file, gboolean for_gles, GError **error);
// The texture that colour.frag calls `palette`.
GLuint mi_palette_texture_new(void);
