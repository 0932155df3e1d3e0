#define OMPI_SKIP_MPICXX
#define MPICH_SKIP_MPICXX
#include <mpi.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <stdexcept>
#include <string>
#include <thread>
#include <utility>
#include <vector>

#include "batch/team.hpp"
#include "jetflow/export.hpp"

namespace jetflow {
namespace {

constexpr int leader_rank = 0;
constexpr int ticket_tag = 1;
constexpr int farewell_tag = 2;
constexpr int parcel_tag = 3;

/// Stands for the size of a parcel from a rank that will send no more.
constexpr std::int64_t stopped = -1;

/// MPI's blocking calls spin, which would take a core from the runs.
MPI_Status await_message(int source, int tag) {
  MPI_Status status;
  for (int arrived = 0;; std::this_thread::sleep_for(std::chrono::microseconds(200))) {
    MPI_Iprobe(source, tag, MPI_COMM_WORLD, &arrived, &status);
    if (arrived != 0) return status;
  }
}

void await_all(std::vector<MPI_Request>& requests) {
  for (int done = 0;; std::this_thread::sleep_for(std::chrono::microseconds(50))) {
    MPI_Testall(static_cast<int>(requests.size()), requests.data(), &done, MPI_STATUSES_IGNORE);
    if (done != 0) return;
  }
}

std::vector<std::int64_t> exchange_sizes(const std::vector<std::int64_t>& sent) {
  std::vector<std::int64_t> received(sent.size());
  std::vector<MPI_Request> request(1);
  MPI_Ialltoall(sent.data(), 1, MPI_INT64_T, received.data(), 1, MPI_INT64_T, MPI_COMM_WORLD, request.data());
  await_all(request);
  return received;
}

/// Starts MPI_Isend or MPI_Irecv on a parcel, in pieces whose size fits an int.
template <class Transfer>
void start_transfer(Transfer transfer, std::string& parcel, int rank, std::vector<MPI_Request>& requests) {
  constexpr std::size_t piece = 1 << 30;
  for (std::size_t first = 0; first < parcel.size(); first += piece) {
    transfer(&parcel[first], static_cast<int>(std::min(piece, parcel.size() - first)), MPI_BYTE, rank, parcel_tag,
             MPI_COMM_WORLD, &requests.emplace_back());
  }
}

/// The leader works like the others, and hands out their tickets from a thread beside its work.
class MpiTeam final : public Team {
 public:
  MpiTeam() {
    int granted = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &granted);
    if (granted < MPI_THREAD_SERIALIZED) throw std::runtime_error("this MPI library does not support threads");
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
  }

  MpiTeam(const MpiTeam&) = delete;
  MpiTeam& operator=(const MpiTeam&) = delete;
  ~MpiTeam() override { MPI_Finalize(); }

  int rank() const override { return rank_; }
  int count() const override { return size_; }

  std::vector<std::string> exchange(std::vector<std::string> parcels) override {
    std::vector<std::int64_t> sizes(size_);
    std::ranges::transform(parcels, sizes.begin(), std::ranges::ssize);
    sizes = exchange_sizes_or_throw(sizes);
    std::vector<std::string> received(size_);
    for (int rank = 0; rank < size_; ++rank) received[rank].resize(rank == rank_ ? 0 : sizes[rank]);
    // A rank that had no memory for its parcels stops here, before anything is on its way to it.
    exchange_sizes_or_throw(sizes);
    std::vector<MPI_Request> requests;
    for (int rank = 0; rank < size_; ++rank) {
      if (rank == rank_) continue;
      start_transfer(MPI_Irecv, received[rank], rank, requests);
      start_transfer(MPI_Isend, parcels[rank], rank, requests);
    }
    await_all(requests);
    received[rank_] = std::move(parcels[rank_]);
    return received;
  }

  bool stop_exchanging() override {
    if (!is_interrupted_) exchange_sizes(std::vector(size_, stopped));
    return std::exchange(is_interrupted_, false);
  }

  bool agrees_on(std::uint64_t number) override {
    std::uint64_t least = 0;
    std::uint64_t most = 0;
    MPI_Allreduce(&number, &least, 1, MPI_UINT64_T, MPI_MIN, MPI_COMM_WORLD);
    MPI_Allreduce(&number, &most, 1, MPI_UINT64_T, MPI_MAX, MPI_COMM_WORLD);
    return least == most;
  }

  void share(const std::function<void(const Tickets&)>& work) override {
    if (is_leader()) {
      const std::jthread server([this] { serve(); });
      work_or_abort(work, [this] { return next_++; });
    } else {
      work_or_abort(work, request_ticket);
      MPI_Send(nullptr, 0, MPI_BYTE, leader_rank, farewell_tag, MPI_COMM_WORLD);
    }
  }

 private:
  std::vector<std::int64_t> exchange_sizes_or_throw(std::vector<std::int64_t> sizes) {
    if (!is_interrupted_) sizes = exchange_sizes(sizes);
    is_interrupted_ = is_interrupted_ || std::ranges::count(sizes, stopped) > 0;
    if (is_interrupted_) throw std::runtime_error("another rank has stopped");
    return sizes;
  }

  static void work_or_abort(const std::function<void(const Tickets&)>& work, const Tickets& tickets) {
    try {
      work(tickets);
    } catch (const std::exception& error) {
      std::fputs(error.what(), stderr);
      MPI_Abort(MPI_COMM_WORLD, 1);
    }
  }

  static std::size_t request_ticket() {
    MPI_Send(nullptr, 0, MPI_BYTE, leader_rank, ticket_tag, MPI_COMM_WORLD);
    await_message(leader_rank, ticket_tag);
    std::uint64_t ticket = 0;
    MPI_Recv(&ticket, 1, MPI_UINT64_T, leader_rank, ticket_tag, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    return ticket;
  }

  void serve() {
    for (int working = size_ - 1; working > 0;) {
      const MPI_Status message = await_message(MPI_ANY_SOURCE, MPI_ANY_TAG);
      MPI_Recv(nullptr, 0, MPI_BYTE, message.MPI_SOURCE, message.MPI_TAG, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
      if (message.MPI_TAG == farewell_tag) {
        --working;
      } else {
        const std::uint64_t ticket = next_++;
        MPI_Send(&ticket, 1, MPI_UINT64_T, message.MPI_SOURCE, ticket_tag, MPI_COMM_WORLD);
      }
    }
  }

  int rank_ = 0;
  int size_ = 1;
  bool is_interrupted_ = false;
  std::atomic<std::size_t> next_ = 0;
};

}  // namespace
}  // namespace jetflow

extern "C" JETFLOW_API jetflow::Team* jetflow_join_mpi_team() { return new jetflow::MpiTeam; }
