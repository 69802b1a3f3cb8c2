using Haplotint.Formats;

namespace Haplotint.Alleles;

/// <summary>Moves along one alignment, mostly forward, and cuts out the pieces of the read at given places.</summary>
internal ref struct CigarWalker(AlignmentRecord read)
{
    private readonly ReadOnlySpan<CigarStep> cigar = read.Cigar;
    private int step;

    // Where the current step begins, on the reference and on the read.
    private int position = read.Start;
    private int index;

    /// <summary>
    /// Whether an alignment covers any of the reference. Trimming primers can clip a read whole: it stays mapped,
    /// and htslib gives it a length of one.
    /// </summary>
    public static bool CanWalk(AlignmentRecord read)
    {
        foreach (var step in read.Cigar)
        {
            if (step.ReferenceLength > 0)
                return true;
        }
        return false;
    }

    /// <summary>Goes to the step that covers a position, which must lie within the alignment.</summary>
    public void Seek(int target)
    {
        var (at, onReference, onRead) = (step, position, index);
        while (onReference > target)
        {
            at--;
            (onReference, onRead) = (onReference - cigar[at].ReferenceLength, onRead - cigar[at].ReadLength);
        }
        // A batch of steps rarely covers fewer bases than this.
        for (; target - onReference > 8 * CigarStep.Batch && at + CigarStep.Batch < cigar.Length; at += CigarStep.Batch)
        {
            var (reference, bases) = CigarStep.Sum(cigar[at..]);
            if (reference > target - onReference)
                break;
            (onReference, onRead) = (onReference + (int)reference, onRead + (int)bases);
        }
        for (; onReference + cigar[at].ReferenceLength <= target; at++)
            (onReference, onRead) = (onReference + cigar[at].ReferenceLength, onRead + cigar[at].ReadLength);
        (step, position, index) = (at, onReference, onRead);
    }

    /// <summary>Whether the current step is an intron.</summary>
    public readonly bool IsSkipped => cigar[step].Op == CigarOp.Skip;

    /// <summary>After seeking it: the read's index at a position with no gap within the margin, or -1.</summary>
    public readonly int CleanIndex(int target, int margin)
    {
        if (!cigar[step].IsAligned)
            return -1;
        int from = position, to = position + cigar[step].Length;
        for (int at = step - 1; from > target - margin && at >= 0 && cigar[at].IsAligned; at--)
            from -= cigar[at].Length;
        for (int at = step + 1; to <= target + margin && at < cigar.Length && cigar[at].IsAligned; at++)
            to += cigar[at].Length;
        return from <= target - margin && to > target + margin ? index + target - position : -1;
    }

    /// <summary>
    /// The read's indices that lie between two positions around the current step. An intron ends the piece.
    /// With <paramref name="intoClips"/>, clipped bases count as if they were aligned.
    /// </summary>
    public readonly (int From, int To) Piece(int start, int end, bool intoClips)
    {
        int at = step, onReference = position, from = index;
        while (onReference > start && at > 0 && Continues(cigar[at - 1], intoClips))
        {
            at--;
            (onReference, from) = (onReference - Width(cigar[at]), from - cigar[at].ReadLength);
        }
        from += Math.Clamp(start - onReference, 0, cigar[at].ReadLength);

        (at, onReference) = (step, position);
        int to = index;
        for (; at < cigar.Length && onReference < end && Continues(cigar[at], intoClips); at++)
        {
            var here = cigar[at];
            to += here.Op == CigarOp.Insertion ? here.Length : Math.Min(here.ReadLength, end - onReference);
            onReference += Width(here);
        }
        return (from, to);
    }

    /// <summary>The reference position that one of the read's aligned bases lies on.</summary>
    public readonly int PositionOf(int target)
    {
        int onReference = read.Start, onRead = 0, at = 0;
        for (; onRead + cigar[at].ReadLength <= target; at++)
            (onReference, onRead) = (onReference + cigar[at].ReferenceLength, onRead + cigar[at].ReadLength);
        return onReference + target - onRead;
    }

    private static bool Continues(CigarStep step, bool intoClips) =>
        step.Op != CigarOp.Skip && (intoClips || step.Op != CigarOp.SoftClip);

    private static int Width(CigarStep step) => step.Op == CigarOp.SoftClip ? step.Length : step.ReferenceLength;
}
