namespace Library;

public static class Numbers
{
    public static float Older() => 1;
}
