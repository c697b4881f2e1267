#include <fluxlb/backends/detail/subdomain/halo.hpp>

#include <fluxlb/backends/detail/platform/region.hpp>
#include <fluxlb/backends/detail/storage/scatter.hpp>

namespace fluxlb::detail {

Halo::Parcel::Parcel(std::size_t size)
    : bytes(size), device("fluxlb::halo", size), host(mpi_takes_device_memory() ? 0 : size) {}

std::span<std::byte> Halo::Parcel::for_mpi() {
  return {host.empty() ? static_cast<std::byte*>(device.for_mpi()) : host.data(), bytes};
}

Halo::Halo(const Subdomain& domain) : domain_(domain) {
  for (int q = 1; q < 7; ++q) {
    const int rank = domain.partition.neighbours[q];
    if (rank < 0) continue;
    const Index bytes =
        face_numbers(domain.frame.layout, axis_of(q)) * domain.frame.populations.bytes();
    faces_.push_back({q, rank, Parcel(bytes), Parcel(bytes), Messages()});
  }
}

void Halo::send(int axis) {
  const Frame& frame = domain_.frame;
  for (Face& face : faces_) {
    if (axis_of(face.direction) != axis) continue;
    const Region region("fluxlb::halo");
    pack_leaving(
        {frame.layout, frame.populations, frame.parity, face.direction, face.out.device.data()});
    // This also waits until the last step's arrivals have been read.
    finish_launches();
    if (!face.out.host.empty()) face.out.device.download(face.out.host.data());
    face.messages.receive(face.rank, face.in.for_mpi(), opposite(face.direction));
    face.messages.send(face.rank, face.out.for_mpi(), face.direction);
  }
}

void Halo::receive() {
  const Frame& frame = domain_.frame;
  for (Face& face : faces_) {
    const Region region("fluxlb::halo");
    face.messages.wait();
    if (!face.in.host.empty()) face.in.device.upload(face.in.host.data());
    unpack_arriving({frame.layout, frame.populations, frame.parity, opposite(face.direction),
                     face.in.device.data()});
  }
}

}  // namespace fluxlb::detail
