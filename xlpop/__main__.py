from xlpop.cli import main

main()
