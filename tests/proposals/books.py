"""A page with timing points and headways, to add to the world's book."""

PAGE = """\
NETWORK RAIL                       Timetable Planning Rules          Version:   4.2
Route: Wessex                 Final Rules for Subsidiary Change      Date:      4th March 2022
                                      Timetable 2022                 Page:      5 of 90

2.1     Planning Geography

SW210 CLAPHAM JUNCTION TO READING
TIMING POINT                    DOWN      UP        CODE      NOTES
Whitton                         -         -         S
Feltham                         -         -         S

5.2.1   Headway Values

SW210 CLAPHAM JUNCTION TO READING
TIMING POINT                    DOWN             UP               NOTES
Whitton to Feltham              2½               2½               TCB
Feltham to Ashford              3 Non-stop       3 Non-stop       TCB

                              Electronic copy - uncontrolled when printed.
"""


def import_headways(world, **where):
    return world.import_text(PAGE, **where)
