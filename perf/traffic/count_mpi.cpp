// Preloaded into a solver, this counts each rank's calls to MPI, and its bytes through MPI and
// files. A rank leaves them as JSON in the folder that FLUXLB_TRAFFIC names.
#include <mpi.h>

#include <cstdlib>
#include <fstream>
#include <string>

namespace {

struct Traffic {
  long long collectives = 0;
  long long bytes = 0;  // sent and received
} traffic;

int ranks_in(MPI_Comm ranks) {
  int size = 0;
  PMPI_Comm_size(ranks, &size);
  return size;
}

void count_message(long long count, MPI_Datatype type) {
  int size = 0;
  PMPI_Type_size(type, &size);
  traffic.bytes += count * size;
}

void count_collective(long long count, MPI_Datatype type) {
  ++traffic.collectives;
  count_message(count, type);
}

long long sum_over(MPI_Comm ranks, const int* counts) {
  long long sum = 0;
  for (int rank = 0; rank < ranks_in(ranks); ++rank) sum += counts[rank];
  return sum;
}

long long file_bytes(const std::string& kind) {
  std::ifstream file("/proc/self/io");
  long long bytes = 0;
  for (std::string name; file >> name >> bytes && name != kind;) {
  }
  return bytes;
}

}  // namespace

// NOLINTBEGIN(readability-identifier-naming,readability-inconsistent-declaration-parameter-name)
int MPI_Isend(const void* data, int count, MPI_Datatype type, int to, int tag, MPI_Comm ranks,
              MPI_Request* request) {
  count_message(count, type);
  return PMPI_Isend(data, count, type, to, tag, ranks, request);
}

int MPI_Irecv(void* data, int count, MPI_Datatype type, int from, int tag, MPI_Comm ranks,
              MPI_Request* request) {
  count_message(count, type);
  return PMPI_Irecv(data, count, type, from, tag, ranks, request);
}

int MPI_Barrier(MPI_Comm ranks) {
  count_collective(0, MPI_BYTE);
  return PMPI_Barrier(ranks);
}

int MPI_Bcast(void* data, int count, MPI_Datatype type, int root, MPI_Comm ranks) {
  count_collective(count, type);
  return PMPI_Bcast(data, count, type, root, ranks);
}

int MPI_Allreduce(const void* from, void* to, int count, MPI_Datatype type, MPI_Op op,
                  MPI_Comm ranks) {
  count_collective(count, type);
  return PMPI_Allreduce(from, to, count, type, op, ranks);
}

int MPI_Allgather(const void* from, int sent, MPI_Datatype sent_type, void* to, int count,
                  MPI_Datatype type, MPI_Comm ranks) {
  count_collective(1LL * count * ranks_in(ranks), type);
  return PMPI_Allgather(from, sent, sent_type, to, count, type, ranks);
}

int MPI_Allgatherv(const void* from, int sent, MPI_Datatype sent_type, void* to, const int* counts,
                   const int* places, MPI_Datatype type, MPI_Comm ranks) {
  count_collective(sum_over(ranks, counts), type);
  return PMPI_Allgatherv(from, sent, sent_type, to, counts, places, type, ranks);
}

int MPI_Finalize() {
  int rank = 0;
  PMPI_Comm_rank(MPI_COMM_WORLD, &rank);
  if (const char* folder = std::getenv("FLUXLB_TRAFFIC")) {
    std::ofstream(std::string(folder) + "/" + std::to_string(rank) + ".json")
        << R"({"collectives": )" << traffic.collectives << R"(, "mpi_bytes": )" << traffic.bytes
        << R"(, "written": )" << file_bytes("wchar:") << R"(, "read": )" << file_bytes("rchar:")
        << "}\n";
  }
  return PMPI_Finalize();
}
// NOLINTEND(readability-identifier-naming,readability-inconsistent-declaration-parameter-name)
