from fefrac.cli.app import main

main()
