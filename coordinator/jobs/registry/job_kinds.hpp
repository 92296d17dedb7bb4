#pragma once
// The list of the kinds of job that this program knows.

#include "coordinator/jobs/answering_kind.hpp"

namespace primeherd {

/// Throws Malformed if the details do not suit the kind. `services` is null for a kind that is only read.
using JobKindMaker =
    std::function<std::unique_ptr<AnsweringKind>(const std::string& details, const JobServices* services)>;

/// For a program with a kind of its own, such as a test. Call it before any other thread starts.
void add_job_kind(const std::string& name, JobKindMaker maker);

/// Throws Malformed.
std::unique_ptr<AnsweringKind> make_job_kind(const Order& order, const JobServices* services = nullptr);

/// For a job that cannot be read, it has only the name of its kind as the question, and `why_no_answer`.
JobReport report_of(const CheckpointRecords& records, const Job& job);

}  // namespace primeherd
