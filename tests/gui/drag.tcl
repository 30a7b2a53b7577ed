# wish drag.tcl FILE: a small window in the screen's corner, from which FILE can be dragged.
package require tkdnd

wm overrideredirect . 1
wm geometry . 60x60+0+0
pack [label .file -text file] -expand 1 -fill both
tkdnd::drag_source register .file DND_Files
bind .file <<DragInitCmd>> {list copy DND_Files [list [lindex $argv 0]]}
update
puts ready
flush stdout
