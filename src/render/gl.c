#include "render/gl.h"

GdkGLContext *mi_gl_context_new(GdkDisplay *display, GError **error) {
  g_autoptr(GdkGLContext) context = gdk_display_create_gl_context(display, error);
  return context && gdk_gl_context_realize(context, error) ? g_steal_pointer(&context) : NULL;
}

// Mesa's software renderer compiles a shader afresh for textures whose sides are powers of two,
// which would stall the window at the first such picture.
static int padded(int side) {
  side = MAX(side, 2);
  return (side & (side - 1)) == 0 ? side + 1 : side;
}

gboolean mi_gl_texture_fits(int width, int height) {
  GLint largest = 0;
  glGetIntegerv(GL_MAX_TEXTURE_SIZE, &largest);
  return padded(width) <= largest && padded(height) <= largest;
}

static GLenum channels_of(GLenum format) {
  return format == GL_R8 || format == GL_R32F ? GL_RED : GL_RGBA;
}

static GLenum element_of(GLenum format) {
  return format == GL_R8 || format == GL_RGBA8 ? GL_UNSIGNED_BYTE : GL_FLOAT;
}

static GLuint allocate(GLenum format, int width, int height) {
  GLuint texture = 0;
  glGenTextures(1, &texture);
  glBindTexture(GL_TEXTURE_2D, texture);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAX_LEVEL, 0);
  glTexImage2D(GL_TEXTURE_2D, 0, (GLint)format, width, height, 0, channels_of(format),
               element_of(format), NULL);
  return texture;
}

GLuint mi_gl_texture_new(GLenum format, int width, int height, const void *texels) {
  GLuint texture = allocate(format, padded(width), padded(height));
  if (texels) {
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, width, height, channels_of(format), element_of(format),
                    texels);
  }
  return texture;
}

GLuint mi_gl_target_new(int width, int height) {
  return allocate(GL_RGBA8, width, height);
}

GLuint mi_gl_framebuffer_new(GLuint texture) {
  GLuint framebuffer = 0;
  glGenFramebuffers(1, &framebuffer);
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
  glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
  if (glCheckFramebufferStatus(GL_FRAMEBUFFER) == GL_FRAMEBUFFER_COMPLETE)
    return framebuffer;
  glDeleteFramebuffers(1, &framebuffer);
  return 0;
}

gboolean mi_gl_texture_read(GLuint texture, GdkRectangle area, float *values) {
  GLuint framebuffer = mi_gl_framebuffer_new(texture);
  if (framebuffer == 0)
    return FALSE;
  // Four channels are the one layout that OpenGL ES promises to read.
  gsize count = (gsize)area.width * area.height;
  g_autofree float *texels = g_new0(float, 4 * count);
  glReadPixels(area.x, area.y, area.width, area.height, GL_RGBA, GL_FLOAT, texels);
  glDeleteFramebuffers(1, &framebuffer);
  for (gsize i = 0; i < count; i++)
    values[i] = texels[4 * i];
  return TRUE;
}
