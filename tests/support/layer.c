#include "support/layer.h"

#include <string.h>

cl_int mi_layer_answer(const void *answer, size_t length, size_t room, void *value, size_t *size) {
  if (size)
    *size = length;
  if (value && room < length)
    return CL_INVALID_VALUE;
  if (value)
    memcpy(value, answer, length);
  return CL_SUCCESS;
}

cl_int clGetLayerInfo(cl_layer_info param_name, size_t param_value_size, void *param_value,
                      size_t *param_value_size_ret) {
  cl_layer_api_version version = CL_LAYER_API_VERSION_100;
  return param_name == CL_LAYER_API_VERSION
             ? mi_layer_answer(&version, sizeof version, param_value_size, param_value,
                               param_value_size_ret)
             : CL_INVALID_VALUE;
}

cl_int clInitLayer(cl_uint num_entries, const cl_icd_dispatch *target_dispatch,
                   cl_uint *num_entries_ret, const cl_icd_dispatch **layer_dispatch_ret) {
  *layer_dispatch_ret = mi_layer_start(target_dispatch);
  *num_entries_ret = MIN(num_entries, sizeof(cl_icd_dispatch) / sizeof(void *));
  return CL_SUCCESS;
}
