#include "render/shader.h"

#include "draw/plane.h"

#include <math.h>
#include <string.h>

static char *make_preamble(gboolean for_gles) {
  return g_strdup_printf(
      "%s\n"
      "#define MAP_STEPS %d\n#define MAP_DIVERGING %d\n#define MARK_ABSENT %d\n"
      "#define SCALE_SQRT %d\n#define SCALE_LOG %d\n#define LOG_STRETCH %d.0\n#line 1\n",
      for_gles ? "#version 300 es\nprecision highp float;\nprecision highp int;\n"
                 "precision highp sampler2D;"
               : "#version 330 core",
      MI_MAP_STEPS, MI_MAP_DIVERGING, MI_MARK_ABSENT, MI_SCALE_SQRT, MI_SCALE_LOG,
      (int)MI_LOG_STRETCH);
}

static gboolean attach_stage(GLuint program, GLenum stage, const char *preamble, const char *file,
                             GError **error) {
  g_autofree char *path = g_strconcat("/org/michelo/Michelo/ui/render/", file, NULL);
  g_autoptr(GBytes) source = g_resources_lookup_data(path, G_RESOURCE_LOOKUP_FLAGS_NONE, error);
  if (!source)
    return FALSE;
  GLuint shader = glCreateShader(stage);
  glShaderSource(shader, 2, (const char *[]){preamble, g_bytes_get_data(source, NULL)}, NULL);
  glCompileShader(shader);
  GLint compiled = GL_FALSE;
  char log[1024] = "";
  glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
  glGetShaderInfoLog(shader, sizeof log, NULL, log);
  glAttachShader(program, shader);
  glDeleteShader(shader);
  return compiled || mi_fail(error, MI_ERROR_DEVICE, _("The shader “%s” does not compile: %s"),
                             file, g_strstrip(log));
}

static gboolean link_program(GLuint program, GError **error) {
  glLinkProgram(program);
  GLint linked = GL_FALSE;
  char log[1024] = "";
  glGetProgramiv(program, GL_LINK_STATUS, &linked);
  glGetProgramInfoLog(program, sizeof log, NULL, log);
  return linked ||
         mi_fail(error, MI_ERROR_DEVICE, _("The shaders do not link: %s"), g_strstrip(log));
}

GLuint mi_shader_new(const char *fragment_file, gboolean for_gles, GError **error) {
  g_autofree char *preamble = make_preamble(for_gles);
  GLuint program = glCreateProgram();
  if (attach_stage(program, GL_VERTEX_SHADER, preamble, "cover.vert", error) &&
      attach_stage(program, GL_FRAGMENT_SHADER, preamble, fragment_file, error) &&
      link_program(program, error))
    return program;
  glDeleteProgram(program);
  return 0;
}

GLuint mi_palette_texture_new(void) {
  guint8 rows[MI_N_MAPS][MI_MAP_STEPS + MI_N_MARKS][4];
  for (MiColourMap map = 0; map < MI_N_MAPS; map++) {
    memcpy(rows[map], mi_colour_map_table(map), MI_MAP_STEPS * sizeof rows[0][0]);
    for (MiMark mark = 0; mark < MI_N_MARKS; mark++) {
      MiColour colour = mi_mark_colour(mark);
      const guint8 entry[] = {lround(255 * colour.red), lround(255 * colour.green),
                              lround(255 * colour.blue), 255};
      memcpy(rows[map][MI_MAP_STEPS + mark], entry, sizeof entry);
    }
  }
  return mi_gl_texture_new(GL_RGBA8, MI_MAP_STEPS + MI_N_MARKS, MI_N_MAPS, rows);
}
