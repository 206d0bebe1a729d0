// Java's String.hashCode as a black box. It has 2 states modulo 2^32:
//   wfalearn learn --semiring mod:4294967296 --alphabet a,b,c --separator '' -- java examples/StringHash.java

import java.io.BufferedReader;
import java.io.InputStreamReader;

public class StringHash {
    public static void main(String[] arguments) {
        new BufferedReader(new InputStreamReader(System.in)).lines().forEach(word -> System.out.println(word.hashCode()));
    }
}
