// The program of ui/render/plane.vert and plane.frag, for the current context.
#pragma once

#include "render/gl.h"

// 0 on failure, with the compiler's log in the error.
GLuint mi_plane_shader_new(gboolean for_gles, GError **error);
// The texture that the shader calls `palette`.
GLuint mi_palette_texture_new(void);
