// What the painter and the shared textures have in common. The functions on textures need a current
// context, and work alike in OpenGL 3.3 and OpenGL ES 3.0.
#pragma once

#include <epoxy/gl.h>
#include <gtk/gtk.h>

// Realised, and sharing its objects with every other context of the display.
GdkGLContext *mi_gl_context_new(GdkDisplay *display, GError **error);

// Whether mi_gl_texture_new() can make one of this size.
gboolean mi_gl_texture_fits(int width, int height);
// Complete, of one level, and left bound. It may be a little larger than asked for. `format` is
// GL_R8, GL_RGBA8, GL_R32F or GL_RGBA32F; `texels` may be NULL.
GLuint mi_gl_texture_new(GLenum format, int width, int height, const void *texels);
// Of exactly that size, to draw into.
GLuint mi_gl_target_new(int width, int height);

// A framebuffer that draws into and reads from `texture`, left bound. 0 where the driver refuses.
GLuint mi_gl_framebuffer_new(GLuint texture);
// The red channel of part of a float texture.
gboolean mi_gl_texture_read(GLuint texture, GdkRectangle area, float *values);
