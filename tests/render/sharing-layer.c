// An import is an ordinary image. Acquiring it spoils the texture, and releasing it delivers the
// image there, but only once the queue has been waited for. Like Intel's and Mesa's drivers, the
// layer is not linked to OpenGL, and looks for it among the process's global symbols.
#include "render/sharing-layer.h"

#include "support/layer.h"

#include <GL/gl.h>
#include <GL/glext.h>
#include <dlfcn.h>
#include <glib.h>
#include <string.h>

#define UNDOCUMENTED_ERROR (-9999)

MiLayerState mi_layer_state;

typedef struct {
  gboolean is_egl;
  void *display, *context;
} GlContext;

typedef struct {
  GlContext gl;
  GLuint texture;
  int width, height, channels;
  enum {
    WITH_GL,
    ACQUIRED,
    RELEASING
  } owner;
} Import;

static const cl_icd_dispatch *below;
static GHashTable *contexts; // GlContext by cl_context
static GHashTable *imports;  // Import by cl_mem
static GHashTable *targets;  // the imported cl_mem among its arguments, by cl_kernel
// Only the worker shares, but buffers are released on any thread.
G_LOCK_DEFINE_STATIC(tables);

static gpointer look_up(GHashTable *table, gconstpointer key) {
  G_LOCK(tables);
  gpointer value = g_hash_table_lookup(table, key);
  G_UNLOCK(tables);
  return value;
}

static void store(GHashTable *table, gpointer key, gpointer value) {
  G_LOCK(tables);
  if (value)
    g_hash_table_insert(table, key, value);
  else
    g_hash_table_remove(table, key);
  G_UNLOCK(tables);
}

static cl_int misuse(const char *what) {
  if (!mi_layer_state.misuse)
    mi_layer_state.misuse = what;
  return CL_INVALID_OPERATION;
}

static void *find(const GlContext *gl, const char *name) {
  void *(*get_address)(const char *) =
      dlsym(RTLD_DEFAULT, gl->is_egl ? "eglGetProcAddress" : "glXGetProcAddress");
  return get_address ? get_address(name) : NULL;
}

#define GL(gl, function) ((__typeof__(&(function)))find(gl, #function))

static cl_int check_current(const GlContext *gl) {
  void *(*get_context)(void) =
      find(gl, gl->is_egl ? "eglGetCurrentContext" : "glXGetCurrentContext");
  void *(*get_display)(void) =
      find(gl, gl->is_egl ? "eglGetCurrentDisplay" : "glXGetCurrentDisplay");
  if (!get_context || !get_display)
    return misuse("the OpenGL symbols are hidden");
  if (!gl->context || get_context() != gl->context || get_display() != gl->display)
    return misuse("the named OpenGL context and display are not current on this thread");
  return CL_SUCCESS;
}

static cl_int read_properties(const cl_context_properties *properties, GlContext *gl,
                              cl_platform_id *platform) {
  int displays = 0;
  for (; properties && properties[0] != 0; properties += 2) {
    void *value = (void *)properties[1];
    if (properties[0] == CL_CONTEXT_PLATFORM) {
      *platform = value;
    } else if (properties[0] == CL_GL_CONTEXT_KHR) {
      gl->context = value;
    } else if (properties[0] == CL_EGL_DISPLAY_KHR || properties[0] == CL_GLX_DISPLAY_KHR) {
      gl->is_egl = properties[0] == CL_EGL_DISPLAY_KHR;
      gl->display = value;
      displays++;
    } else {
      return misuse("a property does not go with sharing");
    }
  }
  if (!*platform || displays != (gl->context ? 1 : 0))
    return misuse("the properties must name a platform, and one display with a context");
  return gl->context ? check_current(gl) : CL_SUCCESS;
}

static cl_int get_device_info(cl_device_id device, cl_device_info name, size_t room, void *value,
                              size_t *size) {
  if (name != CL_DEVICE_EXTENSIONS)
    return below->clGetDeviceInfo(device, name, room, value, size);
  char extensions[8192] = "";
  below->clGetDeviceInfo(device, name, sizeof extensions, extensions, NULL);
  g_strlcat(extensions, " cl_khr_gl_sharing", sizeof extensions);
  return mi_layer_answer(extensions, strlen(extensions) + 1, room, value, size);
}

static cl_int get_gl_context_info(const cl_context_properties *properties, cl_gl_context_info name,
                                  size_t room, void *value, size_t *size) {
  GlContext gl = {0};
  cl_platform_id platform = NULL;
  cl_int status = read_properties(properties, &gl, &platform);
  if (status != CL_SUCCESS)
    return status;
  cl_device_id devices[16];
  cl_uint count = 0;
  if (mi_layer_state.fault != MI_FAULT_OTHER_DEVICE)
    below->clGetDeviceIDs(platform, CL_DEVICE_TYPE_ALL, G_N_ELEMENTS(devices), devices, &count);
  count = MIN(count, name == CL_DEVICES_FOR_GL_CONTEXT_KHR ? G_N_ELEMENTS(devices) : 1);
  return mi_layer_answer(devices, count * sizeof(cl_device_id), room, value, size);
}

static cl_context create_context(const cl_context_properties *properties, cl_uint count,
                                 const cl_device_id *devices,
                                 void (*notify)(const char *, const void *, size_t, void *),
                                 void *user_data, cl_int *status) {
  GlContext gl = {0};
  cl_platform_id platform = NULL;
  *status = read_properties(properties, &gl, &platform);
  if (gl.context && mi_layer_state.fault == MI_FAULT_CONTEXT)
    *status = UNDOCUMENTED_ERROR;
  if (*status != CL_SUCCESS)
    return NULL;
  cl_context_properties plain[] = {CL_CONTEXT_PLATFORM, (cl_context_properties)platform, 0};
  cl_context context = below->clCreateContext(plain, count, devices, notify, user_data, status);
  store(contexts, context, gl.context ? g_memdup2(&gl, sizeof gl) : NULL);
  if (gl.context)
    (*(gl.is_egl ? &mi_layer_state.egl_contexts : &mi_layer_state.glx_contexts))++;
  return context;
}

static cl_int get_image_formats(cl_context context, cl_mem_flags flags, cl_mem_object_type type,
                                cl_uint room, cl_image_format *formats, cl_uint *count) {
  const cl_image_format offered[] = {{CL_RGBA, CL_FLOAT}, {CL_R, CL_FLOAT}};
  cl_uint known = mi_layer_state.fault == MI_FAULT_NO_ONE_CHANNEL ? 1 : 2;
  if (formats)
    memcpy(formats, offered, MIN(room, known) * sizeof(cl_image_format));
  if (count)
    *count = known;
  return CL_SUCCESS;
}

static cl_int inspect_texture(Import *import) {
  const GlContext *gl = &import->gl;
  if (!GL(gl, glIsTexture)(import->texture))
    return misuse("the texture does not exist");
  GLint format = 0, filter = 0;
  GL(gl, glBindTexture)(GL_TEXTURE_2D, import->texture);
  GL(gl, glGetTexParameteriv)(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, &filter);
  GL(gl, glGetTexLevelParameteriv)(GL_TEXTURE_2D, 0, GL_TEXTURE_INTERNAL_FORMAT, &format);
  GL(gl, glGetTexLevelParameteriv)(GL_TEXTURE_2D, 0, GL_TEXTURE_WIDTH, &import->width);
  GL(gl, glGetTexLevelParameteriv)(GL_TEXTURE_2D, 0, GL_TEXTURE_HEIGHT, &import->height);
  import->channels = format == GL_R32F ? 1 : 4;
  if (filter != GL_NEAREST && filter != GL_LINEAR)
    return misuse("the texture is incomplete: its filter wants mipmaps");
  if (format != GL_RGBA32F &&
      (format != GL_R32F || mi_layer_state.fault == MI_FAULT_NO_ONE_CHANNEL))
    return misuse("the texture's format is not offered");
  return CL_SUCCESS;
}

static cl_mem import_texture(cl_context context, cl_mem_flags flags, cl_GLenum target,
                             cl_GLint level, cl_GLuint texture, cl_int *status) {
  const GlContext *gl = look_up(contexts, context);
  if (!gl || target != GL_TEXTURE_2D || level != 0) {
    *status = misuse("only level 0 of a 2-D texture is imported, and only by a sharing context");
    return NULL;
  }
  Import import = {*gl, texture};
  if ((*status = check_current(gl)) != CL_SUCCESS ||
      (*status = inspect_texture(&import)) != CL_SUCCESS)
    return NULL;
  // Four channels always, as PoCL cannot write all other layouts.
  cl_image_desc size = {CL_MEM_OBJECT_IMAGE2D, import.width, import.height};
  cl_mem image = below->clCreateImage(context, flags, &(cl_image_format){CL_RGBA, CL_FLOAT}, &size,
                                      NULL, status);
  store(imports, image, g_memdup2(&import, sizeof import));
  mi_layer_state.imports++;
  mi_layer_state.live_images++;
  mi_layer_state.channels = import.channels;
  return image;
}

// From `image`, or with nonsense where that is NULL.
static void fill_texture(const Import *import, cl_command_queue queue, cl_mem image) {
  gsize count = (gsize)import->width * import->height;
  g_autofree float *texels = g_new(float, 4 * count);
  memset(texels, 0x7e, 4 * count * sizeof(float));
  if (image)
    below->clEnqueueReadImage(queue, image, CL_TRUE, (size_t[]){0, 0, 0},
                              (size_t[]){import->width, import->height, 1}, 0, 0, texels, 0, NULL,
                              NULL);
  for (gsize i = 0; import->channels == 1 && i < count; i++)
    texels[i] = texels[4 * i];
  const GlContext *gl = &import->gl;
  GL(gl, glBindTexture)(GL_TEXTURE_2D, import->texture);
  GL(gl, glTexSubImage2D)
  (GL_TEXTURE_2D, 0, 0, 0, import->width, import->height, import->channels == 1 ? GL_RED : GL_RGBA,
   GL_FLOAT, texels);
  GL(gl, glFinish)();
}

static cl_int acquire(cl_command_queue queue, cl_uint count, const cl_mem *images, cl_uint n_waits,
                      const cl_event *waits, cl_event *event) {
  if (mi_layer_state.fault == MI_FAULT_ACQUIRE)
    return CL_INVALID_GL_OBJECT;
  for (cl_uint i = 0; i < count; i++) {
    Import *import = look_up(imports, images[i]);
    if (!import || import->owner != WITH_GL)
      return misuse("an image is acquired twice, or is no import");
    Import now = *import;
    if (check_current(&import->gl) != CL_SUCCESS || inspect_texture(&now) != CL_SUCCESS ||
        now.width != import->width || now.height != import->height)
      return misuse("a texture changed after its import");
    fill_texture(import, queue, NULL);
    import->owner = ACQUIRED;
  }
  return CL_SUCCESS;
}

static cl_int release(cl_command_queue queue, cl_uint count, const cl_mem *images, cl_uint n_waits,
                      const cl_event *waits, cl_event *event) {
  for (cl_uint i = 0; i < count; i++) {
    Import *import = look_up(imports, images[i]);
    if (!import || import->owner != ACQUIRED)
      return misuse("an image is released that was not acquired");
    import->owner = RELEASING;
  }
  return CL_SUCCESS;
}

static void deliver(gpointer image, gpointer value, gpointer queue) {
  Import *import = value;
  if (import->owner != RELEASING || check_current(&import->gl) != CL_SUCCESS)
    return;
  if (mi_layer_state.fault != MI_FAULT_SILENT)
    fill_texture(import, queue, image);
  import->owner = WITH_GL;
  mi_layer_state.deliveries++;
}

static cl_int finish(cl_command_queue queue) {
  cl_int status = below->clFinish(queue);
  G_LOCK(tables);
  g_hash_table_foreach(imports, deliver, queue);
  G_UNLOCK(tables);
  return status;
}

static cl_int set_argument(cl_kernel kernel, cl_uint index, size_t size, const void *value) {
  cl_mem memory = NULL;
  if (value && size == sizeof(cl_mem))
    memcpy(&memory, value, size);
  gboolean is_import = look_up(imports, memory) != NULL;
  if (is_import || index == 0)
    store(targets, kernel, is_import ? memory : NULL);
  return below->clSetKernelArg(kernel, index, size, value);
}

static cl_int launch(cl_command_queue queue, cl_kernel kernel, cl_uint rank, const size_t *offset,
                     const size_t *items, const size_t *group, cl_uint n_waits,
                     const cl_event *waits, cl_event *event) {
  const Import *import = look_up(imports, look_up(targets, kernel));
  if (import && import->owner != ACQUIRED)
    return misuse("a kernel uses an image that was not acquired");
  return below->clEnqueueNDRangeKernel(queue, kernel, rank, offset, items, group, n_waits, waits,
                                       event);
}

static cl_int release_memory(cl_mem memory) {
  const Import *import = look_up(imports, memory);
  if (import) {
    if (import->owner != WITH_GL)
      misuse("an image is freed while OpenCL holds it");
    if (check_current(&import->gl) == CL_SUCCESS && !GL(&import->gl, glIsTexture)(import->texture))
      misuse("a texture was deleted before its image");
    store(imports, memory, NULL);
    mi_layer_state.live_images--;
  }
  return below->clReleaseMemObject(memory);
}

const cl_icd_dispatch *mi_layer_start(const cl_icd_dispatch *target) {
  static const cl_icd_dispatch dispatch = {
      .clGetDeviceInfo = get_device_info,
      .clGetGLContextInfoKHR = get_gl_context_info,
      .clCreateContext = create_context,
      .clGetSupportedImageFormats = get_image_formats,
      .clCreateFromGLTexture = import_texture,
      .clEnqueueAcquireGLObjects = acquire,
      .clEnqueueReleaseGLObjects = release,
      .clFinish = finish,
      .clSetKernelArg = set_argument,
      .clEnqueueNDRangeKernel = launch,
      .clReleaseMemObject = release_memory,
  };
  below = target;
  contexts = g_hash_table_new_full(NULL, NULL, NULL, g_free);
  imports = g_hash_table_new_full(NULL, NULL, NULL, g_free);
  targets = g_hash_table_new(NULL, NULL);
  return &dispatch;
}
