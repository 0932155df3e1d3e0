#define OMPI_SKIP_MPICXX
#define MPICH_SKIP_MPICXX
#include <mpi.h>

#include <atomic>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <stdexcept>
#include <thread>

#include "batch/team.hpp"
#include "jetflow/export.hpp"

namespace jetflow {
namespace {

constexpr int leader_rank = 0;
constexpr int ticket_tag = 1;
constexpr int farewell_tag = 2;

/// MPI's blocking calls spin, which would take a core from the runs.
MPI_Status await_message(int source, int tag) {
  MPI_Status status;
  for (int arrived = 0;; std::this_thread::sleep_for(std::chrono::microseconds(200))) {
    MPI_Iprobe(source, tag, MPI_COMM_WORLD, &arrived, &status);
    if (arrived != 0) return status;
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

  bool is_leader() const override { return rank_ == leader_rank; }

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
  std::atomic<std::size_t> next_ = 0;
};

}  // namespace
}  // namespace jetflow

extern "C" JETFLOW_API jetflow::Team* jetflow_join_mpi_team() { return new jetflow::MpiTeam; }
