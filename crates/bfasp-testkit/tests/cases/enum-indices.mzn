% Rules range over enums.
% expect: {"args": ["--show", "reached", "--all"], "status": "all-solutions", "solutions": [{"reached": [false, true, true]}]}
enum Town = {Ash, Birch, Cedar};
array[Town] of Town: road = [Birch, Cedar, Birch];
array[Town] of lbfvar bool: reached;
rule reached[Cedar];
rule forall (t in Town) (reached[road[t]] <- reached[t]);
solve satisfy;
