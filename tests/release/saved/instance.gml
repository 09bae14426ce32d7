graph [
  directed 1
  source "go"
  target "done"
  bias "1/4..1/2,1"
  model "variable"
  reward "23/2"
  node [ id 0 label "go" ]
  node [ id 1 label "caf&#233;, 1" ]
  node [ id 2 label "the &#34;&#946;&#34; way" ]
  node [ id 3 label "done" ]
  edge [ source 0 target 1 cost "1/3" ]
  edge [ source 1 target 3 cost 100000000000000000001 ]
  edge [ source 0 target 2 cost 0 fee "2/7" ]
  edge [ source 2 target 3 cost "5/2" ]
]
