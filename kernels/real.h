// The numbers of kernels that also run on the host (host.h), where they may be doubles.
#ifndef ON_HOST
typedef float real;
#endif
