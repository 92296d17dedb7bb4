# The exported targets have a file of their own, since such a file includes every NAME-*.cmake beside it.
# Under this name it would run primeherd-config-version.cmake among the caller's variables.
include("${CMAKE_CURRENT_LIST_DIR}/primeherd-targets.cmake")
