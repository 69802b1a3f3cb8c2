namespace Haplotint.Formats;

/// <summary>Shows a stream's first bytes and still delivers them, so that a pipe's format can be told.</summary>
internal sealed class PeekedStream : ForwardStream
{
    private const int HeadLength = 32;

    private readonly Stream source;
    private readonly byte[] head = new byte[HeadLength];
    private readonly int length;
    private int delivered;

    public PeekedStream(Stream source)
        : base(FileAccess.Read)
    {
        this.source = source;
        length = source.ReadAtLeast(head, HeadLength, throwOnEndOfStream: false);
    }

    public ReadOnlySpan<byte> Head => head.AsSpan(0, length);

    public override int Read(Span<byte> buffer)
    {
        if (delivered == length)
            return length < HeadLength ? 0 : source.Read(buffer);
        int count = Math.Min(buffer.Length, length - delivered);
        Head.Slice(delivered, count).CopyTo(buffer);
        delivered += count;
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        source.Dispose();
        base.Dispose(disposing);
    }
}
