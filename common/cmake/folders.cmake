# Each folder is one target, and may include only from the folders of the targets that it links to, directly or
# not; a PRIVATE link is not passed on. The build fails otherwise, so the link lists in the CMakeLists.txt files
# are the project's layering.

# Says that the files directly in DIRECTORY belong to the target.
function(primeherd_folder target directory)
  get_filename_component(absolute ${directory} ABSOLUTE)
  file(RELATIVE_PATH relative ${PROJECT_SOURCE_DIR} ${absolute})
  set_target_properties(${target} PROPERTIES PRIMEHERD_FOLDER ${relative})
  set_property(GLOBAL APPEND PROPERTY PRIMEHERD_TARGETS ${target})
endfunction()

# A static library of every source file in DIRECTORY, linked to the remaining arguments.
function(primeherd_library name directory)
  file(GLOB sources CONFIGURE_DEPENDS ${directory}/*.cpp)
  add_library(${name} STATIC ${sources})
  target_link_libraries(${name} PUBLIC ${ARGN})
  primeherd_folder(${name} ${directory})
endfunction()

# The folders of a target and of all that it links to.
function(primeherd_reachable_folders target result)
  set(pending ${target})
  set(folders "")
  while(pending)
    list(POP_FRONT pending next)
    if(NOT TARGET ${next} OR seen_${next})
      continue()
    endif()
    set(seen_${next} TRUE)
    get_target_property(folder ${next} PRIMEHERD_FOLDER)
    if(next STREQUAL target)
      get_target_property(links ${next} LINK_LIBRARIES)
    else()
      get_target_property(links ${next} INTERFACE_LINK_LIBRARIES)
    endif()
    if(folder)
      list(APPEND folders ${folder})
    endif()
    if(folder AND links)
      list(APPEND pending ${links})
    endif()
  endwhile()
  set(${result} ${folders} PARENT_SCOPE)
endfunction()

# Adds the check, for the targets so far, to the build of the programs.
function(primeherd_enforce_folders)
  get_property(targets GLOBAL PROPERTY PRIMEHERD_TARGETS)
  set(rules "")
  set(files "")
  foreach(target ${targets})
    get_target_property(folder ${target} PRIMEHERD_FOLDER)
    primeherd_reachable_folders(${target} allowed)
    string(APPEND rules "list(APPEND folders ${folder})\nlist(APPEND allowed_in_${folder} ${allowed})\n")
    file(GLOB own ${PROJECT_SOURCE_DIR}/${folder}/*.?pp ${PROJECT_SOURCE_DIR}/${folder}/*.inl)
    list(APPEND files ${own})
  endforeach()
  set(table ${PROJECT_BINARY_DIR}/folder-rules.cmake)
  set(script ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/check_includes.cmake)
  file(CONFIGURE OUTPUT ${table} CONTENT "${rules}" @ONLY)
  add_custom_command(
    OUTPUT includes-checked
    COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -DRULES=${table} -P ${script}
    COMMAND ${CMAKE_COMMAND} -E touch includes-checked
    DEPENDS ${files} ${table} ${script}
    COMMENT "Checking which folder includes which")
  add_custom_target(check_includes DEPENDS includes-checked)
  add_dependencies(primeherd check_includes)
endfunction()
