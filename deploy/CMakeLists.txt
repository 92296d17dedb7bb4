# What is installed beside the two programs. Users, units and /etc are left to the Debian packages.

# The man page comes from the program itself, so that it cannot fall behind.
function(install_help program component)
  set(page ${CMAKE_CURRENT_BINARY_DIR}/${program}.1)
  install(CODE "
    file(REMOVE \"${page}\")
    execute_process(COMMAND \"$<TARGET_FILE:${program}>\" --print-manual OUTPUT_FILE \"${page}\"
                    COMMAND_ERROR_IS_FATAL ANY)" COMPONENT ${component})
  install(FILES ${page} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT ${component})
  install(FILES completion.bash RENAME ${program} COMPONENT ${component}
          DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endfunction()

install_help(primeherd coordinator)
install(PROGRAMS ssh/primeherd-ssh.sh RENAME primeherd-ssh TYPE BIN COMPONENT coordinator)
install(FILES ssh/on-host.sh DESTINATION lib/primeherd COMPONENT coordinator)

install_help(primeherd-worker worker)
install(PROGRAMS slurm/primeherd-slurm.sh RENAME primeherd-slurm TYPE BIN COMPONENT worker)
