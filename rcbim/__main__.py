from rcbim.cli import main

main(prog_name="rcbim")
