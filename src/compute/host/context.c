#include "compute/host.h"
#include "compute/opencl.h"

static MiCompute *new_child(MiCompute *parent, const MiDevice *device) {
  MiCompute *compute = mi_compute_allocate(device);
  compute->parent = mi_compute_ref(mi_compute_root(parent));
  compute->shape = MI_SHAPE_CPU;
  return compute;
}

MiCompute *mi_compute_new_plain(MiCompute *parent) {
  return new_child(parent, mi_device_plain());
}

MiCompute *mi_compute_new_streaming(MiCompute *parent, GPtrArray *members) {
  MiCompute *compute = new_child(parent, mi_compute_device(members->pdata[0]));
  compute->members = g_ptr_array_ref(members);
  compute->shares = g_new0(double, members->len);
  return compute;
}

gboolean mi_compute_is_plain(const MiCompute *compute) {
  return compute->device == mi_device_plain();
}

gboolean mi_compute_is_streaming(const MiCompute *compute) {
  return compute->members != NULL;
}

gboolean mi_compute_is_host(const MiCompute *compute) {
  return mi_compute_is_plain(compute) || mi_compute_is_streaming(compute);
}

double *mi_vector_doubles(const MiBuffer *x) {
  g_return_val_if_fail(!x || x->holds_doubles, NULL);
  return x ? x->host_memory : NULL;
}

float *mi_vector_floats(const MiBuffer *x) {
  g_return_val_if_fail(!x || mi_compute_is_streaming(x->compute), NULL);
  return x ? x->host_memory : NULL;
}

guint mi_compute_n_members(const MiCompute *compute) {
  return compute->members ? compute->members->len : 0;
}

MiCompute *mi_compute_member(const MiCompute *compute, guint index) {
  return compute->members->pdata[index];
}

double *mi_compute_member_shares(MiCompute *compute) {
  return compute->shares;
}
