primeherd_library(toy_kind kind herd_job_registry herd_task_registry)

# The real program with one file more, which adds the toy to its lists.
function(with_toy program file)
  get_target_property(directory ${program} SOURCE_DIR)
  get_target_property(sources ${program} SOURCES)
  get_target_property(links ${program} LINK_LIBRARIES)
  list(TRANSFORM sources PREPEND ${directory}/ REGEX "^[^/]")
  add_executable(toy-${program} ${file} ${sources})
  target_link_libraries(toy-${program} PRIVATE toy_kind ${links})
  set_target_properties(toy-${program} PROPERTIES OUTPUT_NAME ${program} UNITY_BUILD OFF
                                                  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/test-bin/toy)
endfunction()

with_toy(primeherd question.cpp)
with_toy(primeherd-worker worker.cpp)
