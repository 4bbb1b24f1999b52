#include "compute/share/share.h"

#include "compute/opencl.h"

#include <CL/cl_gl.h>
#include <dlfcn.h>

// The core library includes no OpenGL headers.
#define TEXTURE_2D 0x0DE1

void mi_share_expose_gl(void) {
  // They stay open. Where one is not installed, no context of its kind exists either.
  dlopen("libEGL.so.1", RTLD_LAZY | RTLD_GLOBAL);
  dlopen("libGL.so.1", RTLD_LAZY | RTLD_GLOBAL);
}

// With hybrid graphics, OpenGL may run on a device that `device` cannot reach.
static gboolean check_reach(const MiDevice *device, const gintptr *gl, GError **error) {
  clGetGLContextInfoKHR_fn get_info =
      (clGetGLContextInfoKHR_fn)clGetExtensionFunctionAddressForPlatform(device->cl_platform,
                                                                         "clGetGLContextInfoKHR");
  if (!get_info)
    return mi_fail(error, MI_ERROR_DEVICE, _("The driver of %s lacks clGetGLContextInfoKHR."),
                   device->name);
  cl_context_properties properties[] = {CL_CONTEXT_PLATFORM,
                                        (cl_context_properties)device->cl_platform,
                                        gl[0],
                                        gl[1],
                                        gl[2],
                                        gl[3],
                                        0};
  // Some drivers answer only one of the two questions.
  const cl_gl_context_info questions[] = {CL_CURRENT_DEVICE_FOR_GL_CONTEXT_KHR,
                                          CL_DEVICES_FOR_GL_CONTEXT_KHR};
  for (guint q = 0; q < G_N_ELEMENTS(questions); q++) {
    cl_device_id devices[64] = {0};
    size_t size = 0;
    if (get_info(properties, questions[q], sizeof devices, devices, &size) != CL_SUCCESS)
      continue;
    for (gsize i = 0; i < MIN(size, sizeof devices) / sizeof(cl_device_id); i++)
      if (devices[i] == device->cl_device)
        return TRUE;
  }
  return mi_fail(error, MI_ERROR_DEVICE,
                 _("OpenGL runs on a device that %s cannot share textures with."), device->name);
}

gboolean mi_share_check_device(const MiDevice *device, GError **error) {
  return mi_device_has_extension(device, "cl_khr_gl_sharing") ||
         mi_fail(error, MI_ERROR_DEVICE,
                 _("The device does not offer cl_khr_gl_sharing, the OpenCL extension for sharing "
                   "textures."));
}

MiCompute *mi_share_open(const MiDevice *device, const MiGlHandles *gl, GError **error) {
  // Without the extension, the loader's clGetGLContextInfoKHR may crash.
  if (!mi_share_check_device(device, error))
    return NULL;
  const gintptr properties[] = {CL_GL_CONTEXT_KHR, (gintptr)gl->context,
                                gl->is_egl ? CL_EGL_DISPLAY_KHR : CL_GLX_DISPLAY_KHR,
                                (gintptr)gl->display, 0};
  return check_reach(device, properties, error) ? mi_compute_new(device, properties, error) : NULL;
}

gboolean mi_share_supports_channels(MiCompute *compute, int channels) {
  cl_uint count = 0;
  if (clGetSupportedImageFormats(compute->context, CL_MEM_WRITE_ONLY, CL_MEM_OBJECT_IMAGE2D, 0,
                                 NULL, &count) != CL_SUCCESS ||
      count == 0)
    return FALSE;
  g_autofree cl_image_format *formats = g_new0(cl_image_format, count);
  clGetSupportedImageFormats(compute->context, CL_MEM_WRITE_ONLY, CL_MEM_OBJECT_IMAGE2D, count,
                             formats, NULL);
  for (cl_uint i = 0; i < count; i++)
    if (formats[i].image_channel_data_type == CL_FLOAT &&
        formats[i].image_channel_order == (channels == 1 ? CL_R : CL_RGBA))
      return TRUE;
  return FALSE;
}

// A texture that fails does not mean a lost device. If it is lost, the copy that follows shows it.
static gboolean accept_for_texture(MiCompute *compute, cl_int status, const char *action) {
  gboolean lost = compute->lost, accepted = mi_compute_accept(compute, status, action);
  compute->lost = lost;
  return accepted;
}

MiSharedImage *mi_shared_image_import(MiCompute *compute, guint texture) {
  MiSharedImage *image = g_new0(MiSharedImage, 1);
  image->compute = mi_compute_ref(compute);
  if (!mi_compute_ok(compute))
    return image;
  cl_int status = CL_SUCCESS;
  cl_mem memory =
      clCreateFromGLTexture(compute->context, CL_MEM_WRITE_ONLY, TEXTURE_2D, 0, texture, &status);
  if (accept_for_texture(compute, status, _("importing a texture")))
    image->cl_image = memory;
  return image;
}

void mi_shared_image_free(MiSharedImage *image) {
  if (image->cl_image)
    clReleaseMemObject(image->cl_image);
  mi_compute_unref(image->compute);
  g_free(image);
}

void mi_shared_image_write(MiSharedImage *image, MiKernel *kernel, MiRange range,
                           const MiArgument *arguments, gsize n_arguments) {
  MiCompute *compute = image->compute;
  cl_mem memory = image->cl_image;
  if (!mi_compute_ok(compute) ||
      !accept_for_texture(compute,
                          clEnqueueAcquireGLObjects(compute->queue, 1, &memory, 0, NULL, NULL),
                          _("acquiring a texture")))
    return;
  mi_kernel_launch(kernel, range, arguments, n_arguments);
  // Even after a failure, the texture goes back.
  accept_for_texture(compute, clEnqueueReleaseGLObjects(compute->queue, 1, &memory, 0, NULL, NULL),
                     _("releasing a texture"));
  accept_for_texture(compute, clFinish(compute->queue), _("writing a texture"));
}
