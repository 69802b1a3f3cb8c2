namespace Haplotint;

/// <summary>Bad input or failed I/O. The message is one line that says where, what, and what to do.</summary>
public sealed class HaplotintException : Exception
{
    internal HaplotintException(string message, Exception? cause = null)
        : base(message, cause)
    {
    }
}
