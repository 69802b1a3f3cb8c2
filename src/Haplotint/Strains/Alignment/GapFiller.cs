namespace Haplotint.Strains;

/// <summary>Dynamic programming with affine gap costs, for the short stretches that exact matches leave open.</summary>
internal sealed class GapFiller
{
    public const int Match = 1, Mismatch = -3;

    /// <summary>For reaching the read's end, so that a variant in its last bases is not clipped.</summary>
    public const int EndBonus = 4;

    private const int GapOpen = -3, GapBase = -1, Impossible = int.MinValue / 4;
    private const int Band = 10, GiveUpBelowBest = 20;

    // A cell's trace: where its best score came from, and whether its gaps go on from the cell before.
    private const byte FromInsertion = 1, FromDeletion = 2, InsertionGoesOn = 4, DeletionGoesOn = 8;

    private int[] scores = [];
    private int[] insertions = [];
    private byte[] trace = [];
    private int width;

    /// <summary>Aligns two stretches from end to end, and appends the gaps, moved along by an offset.</summary>
    public void Join(ReadOnlySpan<byte> read, ReadOnlySpan<byte> draft, int offset, List<Gap> gaps)
    {
        int below = Math.Max(0, read.Length - draft.Length) + Band,
            above = Math.Max(0, draft.Length - read.Length) + Band;
        Begin(read.Length, draft.Length, above);
        for (int i = 1; i <= read.Length; i++)
            FillRow(i, read[i - 1], draft, Math.Max(1, i - below), Math.Min(draft.Length, i + above));
        TraceBack(read.Length, draft.Length, offset, gaps);
    }

    /// <summary>Aligns from the start as far as pays, appends the gaps, and gives the bases used of both.</summary>
    public (int Read, int Draft) Extend(ReadOnlySpan<byte> read, ReadOnlySpan<byte> draft, int offset, List<Gap> gaps)
    {
        draft = draft[..Math.Min(draft.Length, read.Length + Band)];
        Begin(read.Length, draft.Length, Band);
        var (best, bestRow, bestColumn) = (0, 0, 0);
        for (int i = 1; i <= read.Length && i - Band <= draft.Length; i++)
        {
            int first = Math.Max(1, i - Band), last = Math.Min(draft.Length, i + Band);
            FillRow(i, read[i - 1], draft, first, last);
            int rowBest = Impossible, bonus = i == read.Length ? EndBonus : 0;
            for (int j = first; j <= last; j++)
            {
                rowBest = Math.Max(rowBest, scores[j]);
                if (scores[j] + bonus > best && (trace[i * width + j] & (FromInsertion | FromDeletion)) == 0)
                    (best, bestRow, bestColumn) = (scores[j] + bonus, i, j);
            }
            if (rowBest < best - GiveUpBelowBest)
                break;
        }
        TraceBack(bestRow, bestColumn, offset, gaps);
        return (bestRow, bestColumn);
    }

    private void Begin(int rows, int columns, int above)
    {
        width = columns + 1;
        if (scores.Length < width)
            (scores, insertions) = (new int[2 * width], new int[2 * width]);
        if (trace.Length < (rows + 1) * width)
            trace = new byte[2 * (rows + 1) * width];
        for (int j = 0; j < width; j++)
            (scores[j], insertions[j]) = (j == 0 ? 0 : j <= above ? GapOpen + GapBase * j : Impossible, Impossible);
    }

    private void FillRow(int row, byte letter, ReadOnlySpan<byte> draft, int first, int last)
    {
        Span<int> best = scores.AsSpan(0, last + 1), inserted = insertions.AsSpan(0, last + 1);
        var steps = trace.AsSpan(row * width, last + 1);
        int diagonal = best[first - 1], deleted = Impossible;
        int left = best[first - 1] = first == 1 ? GapOpen + GapBase * row : Impossible;
        for (int j = first; j < best.Length; j++)
        {
            int above = best[j];
            int step = (inserted[j] > above + GapOpen ? InsertionGoesOn : 0) | (deleted > left + GapOpen
                ? DeletionGoesOn : 0);
            int insertion = inserted[j] = Max(inserted[j], above + GapOpen) + GapBase;
            deleted = Max(deleted, left + GapOpen) + GapBase;
            int paired = diagonal + Mismatch + (Match - Mismatch) * (letter == draft[j - 1] ? 1 : 0);
            int upright = Max(paired, insertion);
            steps[j] = (byte)(step | (insertion > paired ? FromInsertion : 0) | (deleted > upright ? FromDeletion : 0));
            left = best[j] = Max(upright, deleted);
            diagonal = above;
        }
    }

    // Without a branch, which the processor could not predict here.
    private static int Max(int a, int b) => a - ((a - b) & ((a - b) >> 31));

    private void TraceBack(int row, int column, int offset, List<Gap> gaps)
    {
        int first = gaps.Count;
        while (row > 0 && column > 0)
        {
            int step = trace[row * width + column], length = 1;
            if ((step & FromDeletion) != 0)
            {
                for (; (trace[row * width + column--] & DeletionGoesOn) != 0 && column > 0; length++) { }
                gaps.Add(new Gap(offset + row, -length));
            }
            else if ((step & FromInsertion) != 0)
            {
                for (; (trace[row-- * width + column] & InsertionGoesOn) != 0 && row > 0; length++) { }
                gaps.Add(new Gap(offset + row, length));
            }
            else
            {
                (row, column) = (row - 1, column - 1);
            }
        }
        if (row != column)
            gaps.Add(new Gap(offset, row - column));
        gaps.Reverse(first, gaps.Count - first);
    }
}
