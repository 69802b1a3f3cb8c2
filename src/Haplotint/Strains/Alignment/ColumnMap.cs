namespace Haplotint.Strains;

/// <summary>How the positions of one draft correspond to those of another, which are called columns.</summary>
internal sealed class ColumnMap
{
    public const int None = -1;

    public ColumnMap(Draft draft, Draft backbone)
    {
        (Columns, Positions) = (new int[draft.Length], new int[backbone.Length]);
        Array.Fill(Columns, None);
        Array.Fill(Positions, None);
        var aligner = new ReadAligner();
        var placement = draft == backbone ? new Placement(0, 0, draft.Length)
            : aligner.Align([.. draft.Bases.Select(code => (byte)(code & 3))], backbone, backbone.Lead - draft.Lead);
        (Start, End) = (placement.Start, Stretches.EndOf(placement, aligner.Gaps));
        for (var stretch = new Stretches(placement, aligner.Gaps); stretch.Next();)
        {
            for (int i = 0; i < stretch.Length; i++)
                (Columns[stretch.Offset + i], Positions[stretch.Position + i]) =
                    (stretch.Position + i, stretch.Offset + i);
            if (stretch.GapAfter != 0)
                Gaps.Add((stretch.End, new Gap(stretch.Offset + stretch.Length, stretch.GapAfter)));
        }
    }

    /// <summary>For each position its column, or <see cref="None"/> where it is inserted or past the ends.</summary>
    public int[] Columns { get; }

    /// <summary>For each column its position, or <see cref="None"/> where the draft lacks it.</summary>
    public int[] Positions { get; }

    /// <summary>The first column that the draft reaches.</summary>
    public int Start { get; }

    public int End { get; }

    /// <summary>The draft's insertions and deletions, each with the column that it starts before.</summary>
    public List<(int Column, Gap Gap)> Gaps { get; } = [];
}
