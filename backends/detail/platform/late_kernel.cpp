#include <fluxlb/backends/detail/platform/late_kernel.hpp>

#include <map>
#include <memory>
#include <stdexcept>

#include <fluxlb/backends/detail/platform/launch.hpp>

#if defined(KOKKOS_ENABLE_CUDA)
#include <cuda.h>
#include <nvrtc.h>
#elif defined(FLUXLB_MOCK_GPU)
#include <dlfcn.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#endif

namespace fluxlb::detail {

#if defined(KOKKOS_ENABLE_CUDA)

namespace {

constexpr unsigned block_threads = 32;  // there are few items, which should spread widely

void require_success(CUresult result) {
  const char* text = "an unknown error";
  if (result == CUDA_SUCCESS) return;
  cuGetErrorString(result, &text);
  throw std::runtime_error(text);
}

std::string machine_code(const std::string& source) {
  const std::string text = "#define FUNCTION static __device__\n" + source + R"(
extern "C" __global__ void entry(long long count, void* const* data, double number) {
  const long long i = threadIdx.x + static_cast<long long>(blockIdx.x) * blockDim.x;
  if (i < count) work(i, data, number);
}
)";
  const cudaDeviceProp& device = Kokkos::Cuda().cuda_device_prop();
  const std::string target = "-arch=sm_" + std::to_string(10 * device.major + device.minor);
  const char* const options[]{target.c_str(), "-std=c++17", "-fmad=false", "-w"};
  nvrtcProgram program = nullptr;
  nvrtcResult result = nvrtcCreateProgram(&program, text.c_str(), "fluxlb.cu", 0, nullptr, nullptr);
  if (result == NVRTC_SUCCESS) result = nvrtcCompileProgram(program, std::size(options), options);
  std::size_t size = 0;
  if (result == NVRTC_SUCCESS) result = nvrtcGetCUBINSize(program, &size);
  std::string code(size, '\0');
  if (result == NVRTC_SUCCESS) result = nvrtcGetCUBIN(program, code.data());
  nvrtcDestroyProgram(&program);
  if (result != NVRTC_SUCCESS) throw std::runtime_error(nvrtcGetErrorString(result));
  return code;
}

void* loaded_function(const std::string& source) {
  CUmodule loaded = nullptr;
  CUfunction function = nullptr;
  require_success(cuModuleLoadData(&loaded, machine_code(source).data()));
  require_success(cuModuleGetFunction(&function, loaded, "entry"));
  return function;
}

}  // namespace

void LateKernel::launch(Index count, void* const* data, double number) const {
  void* arguments[]{&count, &data, &number};
  const auto blocks = static_cast<unsigned>((count + block_threads - 1) / block_threads);
  require_success(cuLaunchKernel(static_cast<CUfunction>(function_), blocks, 1, 1, block_threads, 1,
                                 1, 0, Kokkos::Cuda().cuda_stream(), arguments, nullptr));
}

#else

namespace {

void* loaded_function([[maybe_unused]] const std::string& source) {
#ifdef FLUXLB_MOCK_GPU
  std::string folder = std::filesystem::temp_directory_path() / "fluxlb_XXXXXX";
  if (::mkdtemp(folder.data()) == nullptr) throw std::runtime_error("cannot create " + folder);
  std::ofstream(folder + "/work.cpp")
      << "#include <math.h>\n#include <string.h>\n#define FUNCTION extern \"C\"\n"
      << source;
  const std::string command =
      "cd '" + folder + "' && '" FLUXLB_MOCK_COMPILER "' -shared -fPIC -ffp-contract=off work.cpp";
  void* library =
      std::system(command.c_str()) == 0 ? ::dlopen((folder + "/a.out").c_str(), RTLD_NOW) : nullptr;
  std::filesystem::remove_all(folder);
  if (library != nullptr) return ::dlsym(library, "work");
#endif
  throw std::runtime_error("no compiler took the kernel");
}

}  // namespace

void LateKernel::launch(Index count, void* const* data, double number) const {
  const auto work = reinterpret_cast<void (*)(long long, void* const*, double)>(function_);
  for_each_index("fluxlb::late_kernel", 0, count, [=](Index i) { work(i, data, number); });
}

#endif

LateKernel::LateKernel(const std::string& source) {
  static std::map<std::string, void*> functions;
  void*& known = functions[source];
  if (known == nullptr) known = loaded_function(source);
  function_ = known;
}

}  // namespace fluxlb::detail
